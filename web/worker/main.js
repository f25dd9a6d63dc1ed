// A Web Worker with a copy of the program. The page makes it either the window or a helper.

import start, { growSeason, playLab, prepareLab, receiveFile, setUp } from "../generated/phytomer.js";
import { Frames } from "./frames.js";
import { awaitedHelpers, host } from "./host.js";
import { failOn, hasFailed, isRefusal, post } from "./post.js";

/** @import { ToWorker } from "../messages.js" */

const frames = new Frames();

/** @param {string} text */
function grow(text) {
  try {
    post({ kind: "answer", text: growSeason(text) });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    post({ kind: "refusal", text: error.message });
  }
}

/** @param {ToWorker} message */
async function handle(message) {
  if (hasFailed) return;
  switch (message.kind) {
    case "start": {
      const { memory } = await start({ module_or_path: message.module });
      // The memory is named so that a benchmark can read its size.
      Object.assign(self, { phytomerHost: host, phytomerMemory: memory });
      setUp();
      return message.files.forEach((bytes, path) => receiveFile(path, bytes));
    }
    case "file":
      return receiveFile(message.path, message.bytes);
    case "openWindow":
      return frames.open(message);
    case "input":
      return frames.input(message.event);
    case "helperAnswer":
      awaitedHelpers.get(message.id)?.(message.text);
      return frames.wake();
    case "lab":
      post({ kind: "answer", text: await playLab(message.text) });
      return prepareLab();
    case "grow":
      return grow(message.text);
  }
}

// Each message waits for the one before it.
let handled = Promise.resolve();
/** @param {MessageEvent<ToWorker>} event */
self.onmessage = ({ data }) => {
  handled = handled.then(() => handle(data)).catch(failOn);
};
self.addEventListener("error", (event) => {
  event.preventDefault();
  failOn(event.error ?? event.message);
});
self.addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  failOn(event.reason);
});
