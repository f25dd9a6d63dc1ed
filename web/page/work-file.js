// All of a user's work as one file, which they can keep or take to another browser.

import { download } from "./download.js";
import { DATA, INBOX } from "./files.js";
import { showBanner } from "./notices.js";

/** @import { Bytes } from "../messages.js" */
/** @import { Files } from "./files.js" */

const KIND = "phytomer work";
const FORMAT = 1;

/** @param {Bytes} bytes */
const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** @param {string} text */
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

/** @param {Files} files */
export function downloadWork(files) {
  const encoded = [...files.lasting()].map(([path, bytes]) => [path, toBase64(bytes)]);
  const work = { kind: KIND, format: FORMAT, files: Object.fromEntries(encoded) };
  download("phytomer-work.json", JSON.stringify(work, null, 1));
}

/**
 * It goes by what the file says, since a browser may have renamed it. An editor that sorts keys puts `kind` last.
 * @param {Bytes} bytes
 */
export const isWorkFile = (bytes) =>
  [bytes.subarray(0, 60), bytes.subarray(-60)].some((end) => new TextDecoder().decode(end).includes(`"${KIND}"`));

/**
 * @param {Bytes} bytes
 * @returns {[string, Bytes][]}
 */
function parse(bytes) {
  const work = JSON.parse(new TextDecoder().decode(bytes));
  if (!Number.isInteger(work.format)) throw new Error("its `format` is not a whole number");
  if (work.format !== FORMAT) throw new Error(`it is of format ${work.format}, and needs a newer Phytomer`);
  return Object.entries(work.files).map(([path, text]) => {
    const isInside = [DATA, INBOX].some((folder) => path.startsWith(folder)) && !/\/\.*(\/|$)/.test(path);
    if (!isInside || typeof text !== "string") throw new Error("it holds a file that is not Phytomer's");
    return [path, fromBase64(text)];
  });
}

/**
 * Takes in what is new at once, and asks before it replaces anything.
 * @param {Files} files
 * @param {Bytes} bytes
 */
export function restoreWork(files, bytes) {
  let entries;
  try {
    entries = parse(bytes);
  } catch (error) {
    const reason = error instanceof Error ? error.message : error;
    showBanner("work", `That work file cannot be read, so nothing has changed: ${reason}.`);
    return;
  }
  // The inbox comes first, so that it is stored with the file that names it.
  entries.sort(([a], [b]) => Number(a.startsWith(DATA)) - Number(b.startsWith(DATA)));
  const clashes = entries.filter(([path, bytes]) => {
    const own = files.contents.get(path);
    if (!own) files.write(path, bytes);
    return own && path !== `${DATA}settings.ron` && toBase64(own) !== toBase64(bytes);
  });
  const back = "Your work is back. In a lab, give the same name and class as before.";
  if (clashes.length === 0) {
    showBanner("work", back);
    return;
  }
  const replace = () => {
    for (const [path, bytes] of clashes) {
      files.write(`${DATA}trash/${Date.now()}-${path.slice(1).replaceAll("/", "-")}`, files.contents.get(path));
      files.write(path, bytes);
    }
    showBanner("work", back);
  };
  const names = clashes.map(([path]) => path.replace(DATA, "")).slice(0, 5);
  const text = `This browser has other versions of ${clashes.length} of those files, and has kept them: ${names.join(", ")}.`;
  showBanner("work", text, { "Use the file's versions": replace });
}
