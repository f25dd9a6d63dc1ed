// Files and folders that come in, by the picker or by a drop.

import { element } from "./elements.js";
import { INBOX } from "./files.js";
import { showBanner } from "./notices.js";
import { isWorkFile, restoreWork } from "./work-file.js";

/** @import { InputEvent } from "../messages.js" */
/** @import { Files } from "./files.js" */

/** The page and each worker hold a copy. */
const MOST_MB = 60;

const picker = element("picker", HTMLInputElement);

/** @typedef {{ path: string, file: File }} Incoming A file, with its path from the folder that it came in. */

/**
 * A browser opens its picker only soon after a click, and a slow frame may have taken longer.
 * @param {boolean} isFolder
 */
export function chooseFiles(isFolder) {
  picker.webkitdirectory = isFolder;
  const what = isFolder ? "a folder" : "files";
  const advice = `Choose ${what}, or drop ${isFolder ? "it" : "them"} on this page.`;
  if (navigator.userActivation?.isActive) picker.click();
  else showBanner("files", advice, { [`Choose ${what}…`]: () => picker.click() });
}

/**
 * A file, or every file in a folder and in its folders.
 * @param {FileSystemEntry} entry
 * @returns {Promise<Incoming[]>}
 */
async function filesAt(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  // A reader gives some entries at a time, and none at the end.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found;
    for (const inner of entries) found.push(...(await filesAt(inner)));
  }
}

/**
 * A drop can be read only during its event, so every item is taken before anything is awaited.
 * @param {DataTransfer | null} drop
 */
async function dropped(drop) {
  const found = [...(drop?.items ?? [])].map((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return filesAt(entry);
    const file = item.getAsFile();
    return file ? [{ path: file.name, file }] : [];
  });
  const incoming = (await Promise.all(found)).flat();
  if (incoming.length === 0 && found.some((item) => item instanceof Promise)) throw new Error("the folder is empty");
  return incoming;
}

/**
 * @param {Files} files
 * @param {(event: InputEvent) => void} send
 */
export function listenForFiles(files, send) {
  /** @param {Incoming[]} chosen */
  async function takeIn(chosen) {
    if (chosen.reduce((sum, { file }) => sum + file.size, 0) > MOST_MB * 1e6) {
      throw new Error(`they are larger than ${MOST_MB} MB, and need the desktop program`);
    }
    if (new Set(chosen.map(({ path }) => path)).size < chosen.length) throw new Error("two have the same name");
    const read = chosen.map(async ({ path, file }) => ({ path, bytes: new Uint8Array(await file.arrayBuffer()) }));
    // Files that come together can name one another, and never replace earlier ones.
    const folder = INBOX + crypto.getRandomValues(new Uint32Array(1))[0];
    /** @type {Set<string>} A folder is handed on as one path. */
    const paths = new Set();
    for (const { path, bytes } of await Promise.all(read)) {
      // A student may have handed in all their work, which must not become the teacher's.
      if (!path.includes("/") && isWorkFile(bytes)) {
        restoreWork(files, bytes);
        send({ kind: "restored" });
      } else {
        files.write(`${folder}/${path}`, bytes);
        paths.add(`${folder}/${path.split("/")[0]}`);
      }
    }
    if (paths.size > 0) send({ kind: "drop", paths: [...paths] });
  }

  /** @param {Promise<Incoming[]>} incoming */
  const receive = (incoming) =>
    incoming.then(takeIn).catch((error) => {
      const reason = error instanceof DOMException ? "one could not be read" : error.message;
      showBanner("files", `Those files were not opened: ${reason}.`);
    });

  picker.addEventListener("change", () => {
    const chosen = [...(picker.files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
    void receive(Promise.resolve(chosen));
    picker.value = "";
  });
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", (event) => {
    event.preventDefault();
    void receive(dropped(event.dataTransfer));
  });
}
