// The last video that was recorded, which can be played over the app or downloaded again.

import { download } from "./download.js";
import { element } from "./elements.js";
import { takeKeys } from "./keyboard.js";

/** @import { Bytes } from "../messages.js" */

const TYPES = new Map([
  ["mp4", "video/mp4"],
  ["gif", "image/gif"],
]);
const player = element("player", HTMLElement);
const screen = element("player-screen", HTMLElement);

/** @type {File | undefined} */
let last;
let address = "";

/**
 * Keeps a download, if it is a video.
 * @param {string} name
 * @param {Bytes} bytes
 */
export function keepRecording(name, bytes) {
  const type = TYPES.get(name.slice(-3).toLowerCase());
  if (type) last = new File([bytes], name, { type });
}

function close() {
  player.hidden = true;
  screen.replaceChildren();
  URL.revokeObjectURL(address);
  takeKeys();
}

/** @param {"play" | "download"} action */
export function offerRecording(action) {
  if (!last) return;
  if (action === "download") return download(last.name, last);
  URL.revokeObjectURL(address);
  address = URL.createObjectURL(last);
  const video = { src: address, controls: true, autoplay: true, loop: true, muted: true, playsInline: true };
  const shown =
    last.type === "image/gif"
      ? Object.assign(document.createElement("img"), { src: address, alt: last.name })
      : Object.assign(document.createElement("video"), video);
  shown.addEventListener("error", () => screen.replaceChildren("This browser cannot play it. Download it instead."));
  screen.replaceChildren(shown);
  player.hidden = false;
  element("player-close", HTMLElement).focus();
}

element("player-download", HTMLElement).onclick = () => offerRecording("download");
element("player-close", HTMLElement).onclick = close;
player.addEventListener("keydown", (event) => event.key === "Escape" && close());
