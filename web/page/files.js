// The user's files. The page holds them, so they outlive a worker that stops. It passes each change
// on to the workers, to the browser's storage and to other tabs.

import { openDatabase, readAll, writeAll } from "./database.js";

/** @import { Bytes } from "../messages.js" */

// src/input/storage/memory.rs knows these two folders by the same names.
/** The library, progress and settings. All of it is stored. */
export const DATA = "/data/";
/** A folder for each drop and each link. One is stored only if a file of the library names it. */
export const INBOX = "/opened/";

/** @typedef {(path: string, bytes: Bytes | undefined) => void} Listener */

/** @param {unknown} error */
const isFull = (error) => error instanceof DOMException && error.name === "QuotaExceededError";

export class Files {
  /** @type {Map<string, Bytes>} */
  contents = new Map();
  /** @type {Set<Listener>} */
  listeners = new Set();
  /** @type {Map<string, Bytes | undefined>} The changes that the storage does not have yet. */
  #unstored = new Map();
  /** @type {IDBDatabase | undefined} */
  #database;
  /** @type {BroadcastChannel | undefined} */
  #tabs;
  #report;

  /** @param {(state: "fine" | "blocked" | "full") => void} report Hears how each attempt to store went. */
  constructor(report) {
    this.#report = report;
  }

  async load() {
    try {
      this.#tabs = new BroadcastChannel("phytomer files");
      this.#tabs.onmessage = ({ data }) => this.#take(data.path, data.bytes);
      const database = await openDatabase();
      // What another tab has just sent is newer.
      this.contents = new Map([...(await readAll(database)), ...this.contents]);
      this.#database = database;
    } catch {
      this.#report("blocked");
    }
  }

  /** What would be lost with the page. Settings alone are no work. */
  get hasUnstoredWork() {
    return [...this.#unstored].some(([path, bytes]) => bytes && path !== `${DATA}settings.ron`);
  }

  /** The files that are to last. */
  lasting() {
    const own = [...this.contents].filter(([path]) => path.startsWith(DATA));
    return new Map(own.flatMap(([path, bytes]) => [[path, bytes], ...this.#namedIn(bytes)]));
  }

  /**
   * Writes a file or, with no bytes, removes it.
   * @param {string} path
   * @param {Bytes | undefined} bytes
   * @param {Listener} [writer] The listener that knows of it already.
   */
  write(path, bytes, writer) {
    this.#take(path, bytes, writer);
    if (!path.startsWith(DATA)) return;
    /** @type {[string, Bytes | undefined][]} */
    const changes = [...(bytes ? this.#namedIn(bytes) : []), [path, bytes]];
    for (const [path, bytes] of changes) {
      this.#unstored.set(path, bytes);
      this.#tabs?.postMessage({ path, bytes });
    }
    void this.#store();
  }

  /**
   * @param {string} path
   * @param {Bytes | undefined} bytes
   * @param {Listener} [writer]
   */
  #take(path, bytes, writer) {
    if (bytes) this.contents.set(path, bytes);
    else this.contents.delete(path);
    this.#unstored.delete(path);
    for (const listener of this.listeners) if (listener !== writer) listener(path, bytes);
  }

  /**
   * The files of each inbox folder that a text names.
   * @param {Bytes} bytes
   */
  #namedIn(bytes) {
    const folders = new TextDecoder().decode(bytes).match(new RegExp(`${INBOX}[^/"]+/`, "g")) ?? [];
    return [...this.contents].filter(([path]) => folders.some((folder) => path.startsWith(folder)));
  }

  /** What fails is tried again with the next change. */
  async #store() {
    if (!this.#database) return;
    const changes = new Map(this.#unstored);
    try {
      await writeAll(this.#database, changes).catch(async (error) => {
        if (isFull(error)) throw error;
        // Safari drops the connection of a page that has been in the background.
        this.#database = await openDatabase();
        await writeAll(this.#database, new Map(this.#unstored));
      });
    } catch (error) {
      return this.#report(isFull(error) ? "full" : "blocked");
    }
    for (const [path, bytes] of changes) if (this.#unstored.get(path) === bytes) this.#unstored.delete(path);
    this.#report("fine");
  }
}
