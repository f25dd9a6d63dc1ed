// The page. All that takes time runs in workers, so it only loads the program, passes on input,
// and keeps the user's files.

import { element } from "./elements.js";
import { Files } from "./files.js";
import { Failure, closeBanner, endProgress, showBanner, showFailure, showProgress } from "./notices.js";
import { program } from "./program.js";
import { AppWindow, checkBrowser } from "./window.js";
import { downloadWork } from "./work-file.js";
import { Helper } from "./workers.js";

const STORAGE_TROUBLES = {
  blocked: "This browser does not let the page store anything, so your work will be gone when it closes.",
  full: "This browser's storage is full, so your latest work will be gone when the page closes.",
};

let storage = "fine";
const files = new Files((state) => {
  if (state === "fine") closeBanner("storage");
  else if (state !== storage) {
    const advice = " Download it before you leave, here or under Help, About. Drop that file here to go on.";
    showBanner("storage", STORAGE_TROUBLES[state] + advice, { "Download my work": () => downloadWork(files) });
  }
  storage = state;
});
const filesLoaded = files.load();

/** @type {AppWindow | undefined} */
let appWindow;
let hasFailed = false;

/** @param {unknown} error */
async function fail(error) {
  if (hasFailed) return;
  hasFailed = true;
  appWindow?.stop();
  await filesLoaded;
  const work = files.lasting().size === 0 ? "none" : storage === "fine" ? "stored" : "unstored";
  showFailure(error instanceof Failure ? error : new Failure("fault", error), work);
}

/** @returns {Promise<{ refusal: string | null }>} */
async function openWindow() {
  checkBrowser();
  const [loaded] = await Promise.all([program(), filesLoaded]);
  showProgress("Growing the plants…");
  return new Promise((resolve, reject) => {
    appWindow = new AppWindow(loaded, files, {
      show({ isReady, refusal }) {
        if (!isReady) return;
        endProgress();
        resolve({ refusal });
      },
      fail(failure) {
        reject(failure);
        void fail(failure);
      },
    });
  });
}

/** @param {string} text */
async function run(text) {
  if (typeof text !== "string") throw new TypeError("run takes the text of a scenario");
  const [loaded] = await Promise.all([program(), filesLoaded]);
  const helper = new Helper(loaded, files);
  try {
    return JSON.parse(await helper.ask({ kind: "grow", text }));
  } finally {
    void helper.close();
  }
}

const ready = openWindow();
ready.catch(fail);
window.phytomer = Object.freeze({ ready, run });

element("rescue", HTMLElement).onclick = () => downloadWork(files);
// A link that differs only in its fragment does not load the page again by itself.
window.addEventListener("hashchange", () => location.reload());
window.addEventListener("beforeunload", (event) => {
  if (!files.hasUnstoredWork && !appWindow?.state?.isBusy) return;
  event.preventDefault();
  // Chrome before 119 asks only if this is set.
  event.returnValue = true;
});
