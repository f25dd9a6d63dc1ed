// What the page itself says: the progress of loading, banners, and why the program has stopped.
// All text goes in as text, never as HTML.

import { element } from "./elements.js";

/** @import { FailureCause } from "../messages.js" */

/** @type {Record<FailureCause, [title: string, advice: string]>} */
const FAILURES = {
  file: [
    "Phytomer needs a web server",
    "A browser will not run it straight from a folder. Put the folder on any web server, or use the desktop program.",
  ],
  browser: [
    "This browser is too old for Phytomer",
    "It needs Chrome or Edge 96, Firefox 115 or Safari 17, or a later one, with WebAssembly allowed.",
  ],
  webgl: [
    "This browser cannot draw in 3D",
    "Phytomer needs WebGL2. Turn on graphics acceleration in the browser's settings and reload, or try another browser. Safari must be 17 or later.",
  ],
  download: [
    "Phytomer could not be loaded",
    "Check the connection, and reload. After one whole visit it works offline.",
  ],
  graphics: [
    "The picture has stopped",
    "The browser has lost its link to the graphics chip. That can happen after sleep, or with many tabs open. Reload to go on.",
  ],
  memory: [
    "There is not enough memory",
    "Close other tabs and programs, and reload. If it happens again, open a smaller scenario.",
  ],
  fault: ["Phytomer has stopped on a fault of its own", "It is nothing that you did wrong. Reload to go on."],
};

/** The program cannot go on. */
export class Failure extends Error {
  /**
   * @param {FailureCause} kind
   * @param {unknown} [details]
   */
  constructor(kind, details = "") {
    super(`${FAILURES[kind][0]}. ${String(details)}`.trim());
    this.kind = kind;
    this.details = String(details);
  }
}

/**
 * Covers the page with the reason.
 * @param {Failure} failure
 * @param {"none" | "stored" | "unstored"} work What has become of the user's files.
 */
export function showFailure(failure, work) {
  const [title, advice] = FAILURES[failure.kind];
  const ofWork = {
    none: "",
    stored: " Your work is kept.",
    unstored: " Download your work first, because this browser has not stored it.",
  };
  element("failure-title", HTMLElement).textContent = title;
  element("failure-advice", HTMLElement).textContent = advice + ofWork[work];
  element("failure-details", HTMLElement).textContent = failure.details;
  element("failure-more", HTMLElement).hidden = !failure.details;
  element("rescue", HTMLElement).hidden = work === "none";
  element("controls", HTMLElement).hidden = true;
  element("loading", HTMLElement).hidden = true;
  element("failure", HTMLElement).hidden = false;
  document.title = title;
  if (document.pointerLockElement) document.exitPointerLock();
}

/**
 * @param {string} step
 * @param {number} [share] Of the download.
 */
export function showProgress(step, share = 1) {
  element("progress", HTMLProgressElement).value = share;
  element("step", HTMLElement).textContent = step;
}

export function endProgress() {
  element("loading", HTMLElement).hidden = true;
}

/** @param {string} topic */
export function closeBanner(topic) {
  document.getElementById(`banner-${topic}`)?.remove();
}

/**
 * Shows a banner over the app, in place of any on the same topic. Each button also closes it.
 * @param {string} topic
 * @param {string} text
 * @param {Record<string, () => void>} [buttons]
 */
export function showBanner(topic, text, buttons = {}) {
  closeBanner(topic);
  const banner = Object.assign(document.createElement("div"), { id: `banner-${topic}`, className: "banner" });
  banner.setAttribute("role", "alert");
  banner.append(Object.assign(document.createElement("p"), { textContent: text }));
  for (const [textContent, act] of Object.entries({ ...buttons, Close: () => {} })) {
    const button = Object.assign(document.createElement("button"), { textContent });
    button.classList.toggle("primary", textContent in buttons);
    button.onclick = () => {
      banner.remove();
      act();
    };
    banner.append(button);
  }
  element("banners", HTMLElement).append(banner);
  return banner;
}
