// Keeps one whole release for use offline. Each release has a folder of its own, which index.html
// names, so the files of two releases never mix.

import { cacheName, cachePrefix } from "./cache-name.js";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const site = worker.registration.scope;
/** A school's network may neither answer nor refuse. */
const PATIENCE_MS = 3000;

async function keepRelease() {
  const cache = await caches.open(cacheName(site));
  for (const name of RELEASE.files) {
    const address = `${site}${RELEASE.folder}/${name}`;
    // The page has put the large one there already.
    if (!(await cache.match(address))) await cache.add(address);
  }
  await worker.skipWaiting();
}

async function dropOtherReleases() {
  for (const name of await caches.keys()) {
    if (name.startsWith(cachePrefix(site)) && name !== cacheName(site)) await caches.delete(name);
  }
  await worker.clients.claim();
}

/** @param {string} address */
async function kept(address) {
  return caches.match(address, { cacheName: cacheName(site), ignoreVary: true });
}

/**
 * The server's page if it answers, so that a new release shows at once.
 * @param {Request} request
 */
async function page(request) {
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  /** @type {Promise<undefined>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race([fresh.catch(() => undefined), late]);
  if (answer?.ok || answer?.type === "opaqueredirect") return answer;
  // A copy of index.html is kept in the release's folder. Some servers reach it by a redirect,
  // which a page may not be answered with.
  const copy = await kept(`${site}${RELEASE.folder}/index.html`);
  return copy ? new Response(copy.body, { headers: copy.headers }) : fresh;
}

worker.addEventListener("install", (event) => event.waitUntil(keepRelease()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherReleases()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/s, "");
  if (request.mode === "navigate" && [site, `${site}index.html`].includes(address)) {
    event.respondWith(page(request));
  } else if (address.startsWith(`${site}${RELEASE.folder}/`)) {
    event.respondWith(kept(address).then((response) => response ?? fetch(request)));
  }
});
