// Files that come in, by the picker or by a drop.

import { element } from "./elements.js";
import { INBOX } from "./files.js";
import { showBanner } from "./notices.js";
import { isWorkFile, restoreWork } from "./work-file.js";

/** @import { InputEvent } from "../messages.js" */
/** @import { Files } from "./files.js" */

/** The page and each worker hold a copy. */
const MOST_MB = 60;

const picker = element("picker", HTMLInputElement);

/** A browser opens its picker only soon after a click, and a slow frame may have taken longer. */
export function chooseFiles() {
  if (navigator.userActivation?.isActive) picker.click();
  else showBanner("files", "Choose files, or drop them on this page.", { "Choose files…": () => picker.click() });
}

/**
 * @param {Files} files
 * @param {(event: InputEvent) => void} send
 */
export function listenForFiles(files, send) {
  /** @param {File[]} chosen */
  async function takeIn(chosen) {
    if (chosen.reduce((sum, file) => sum + file.size, 0) > MOST_MB * 1e6) {
      throw new Error(`they are larger than ${MOST_MB} MB, and need the desktop program`);
    }
    if (new Set(chosen.map((file) => file.name)).size < chosen.length) throw new Error("two have the same name");
    const read = chosen.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }));
    // Files that come together can name one another, and never replace earlier ones.
    const folder = INBOX + crypto.getRandomValues(new Uint32Array(1))[0];
    const paths = [];
    for (const { name, bytes } of await Promise.all(read)) {
      if (isWorkFile(bytes)) {
        restoreWork(files, bytes);
        send({ kind: "restored" });
      } else {
        files.write(`${folder}/${name}`, bytes);
        paths.push(`${folder}/${name}`);
      }
    }
    if (paths.length > 0) send({ kind: "drop", paths });
  }

  /** @param {FileList | null | undefined} list */
  const receive = (list) =>
    takeIn([...(list ?? [])]).catch((error) => {
      const reason = error instanceof DOMException ? "one is a folder, or could not be read" : error.message;
      showBanner("files", `Those files were not opened: ${reason}.`);
    });

  picker.addEventListener("change", () => {
    void receive(picker.files);
    picker.value = "";
  });
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", (event) => {
    event.preventDefault();
    void receive(event.dataTransfer?.files);
  });
}
