// What the Rust program calls, as `phytomerHost`.

import { fail, post } from "./post.js";
import { openVideoEncoder } from "./video.js";

/** @import { Bytes } from "../messages.js" */

/** @type {Map<number, (text: string) => void>} */
export const awaitedHelpers = new Map();
let helperCount = 0;

// A message comes back at once, where a timer would wait 4 ms.
const turns = new MessageChannel();
/** @type {(() => void)[]} */
const awaitedTurns = [];
turns.port1.onmessage = () => awaitedTurns.shift()?.();

export const host = {
  /** @param {string} details */
  fail: (details) => fail("fault", details),

  /** @param {string} details */
  failToDraw: (details) => fail(details.startsWith("OutOfMemory") ? "memory" : "graphics", details),

  /** @param {"chooseFiles" | "chooseFolder" | "downloadWork"} action */
  ask: (action) => post({ kind: "ask", action }),

  /** @param {"play" | "download"} action */
  offerRecording: (action) => post({ kind: "offerRecording", action }),

  /**
   * @param {string} path
   * @param {Bytes | undefined} bytes
   */
  store: (path, bytes) => post({ kind: "store", path, bytes }),

  /**
   * @param {string} name
   * @param {Bytes} bytes
   */
  download: (name, bytes) => post({ kind: "download", name, bytes }, [bytes.buffer]),

  /** @returns {Promise<void>} */
  nextTurn: () =>
    new Promise((resolve) => {
      awaitedTurns.push(resolve);
      turns.port2.postMessage(null);
    }),

  nap: () => new Promise((resolve) => setTimeout(resolve, 2)),

  openHelper() {
    const id = (helperCount += 1);
    return {
      /** @param {string} text */
      ask: (text) =>
        new Promise((resolve) => {
          awaitedHelpers.set(id, resolve);
          post({ kind: "askHelper", id, text });
        }),
      close() {
        awaitedHelpers.delete(id);
        post({ kind: "closeHelper", id });
      },
    };
  },

  openVideoEncoder,
};
