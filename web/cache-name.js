// Sites in different folders of one server share their caches, so a name holds the folder.

/** @param {string} site The address of the site's folder. */
export const cachePrefix = (site) => `phytomer ${site} `;

/** @param {string} site */
export const cacheName = (site) => cachePrefix(site) + RELEASE.folder;
