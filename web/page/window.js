// The app's window: a worker that draws on the canvas, and the page's part in its input and output.

import { isOnTextBox, listenToScreenReader, showControls } from "./controls.js";
import { canvas } from "./elements.js";
import { chooseFiles, listenForFiles } from "./file-input.js";
import { copy, followCaret, listenToKeyboard, takeKeys, tap } from "./keyboard.js";
import { Failure } from "./notices.js";
import { listenToPointers, mouseHolder, placeOf } from "./pointer.js";
import { offerRecording } from "./recording.js";
import { downloadWork } from "./work-file.js";
import { Helper, ProgramWorker } from "./workers.js";

/** @import { FromWorker, InputEvent, WindowState } from "../messages.js" */
/** @import { Files } from "./files.js" */
/** @import { Program } from "./program.js" */

/** Refuses before anything large is fetched. */
export function checkBrowser() {
  if (location.protocol === "file:") throw new Failure("file");
  if (!window.OffscreenCanvas) throw new Failure("browser", "it has no OffscreenCanvas");
  const context = new OffscreenCanvas(1, 1).getContext("webgl2");
  if (!context) throw new Failure("webgl");
  context.getExtension("WEBGL_lose_context")?.loseContext();
}

/** @param {(event: InputEvent) => void} send */
function listenToPage(send) {
  const resize = () =>
    send({ kind: "resize", size: [canvas.clientWidth, canvas.clientHeight], scale: devicePixelRatio });
  const show = () => send({ kind: "visible", is: !document.hidden });
  resize();
  show();
  new ResizeObserver(resize).observe(canvas);
  window.addEventListener("resize", resize);
  document.addEventListener("visibilitychange", show);
  window.addEventListener("focus", () => send({ kind: "focus", is: true }));
  window.addEventListener("blur", () => send({ kind: "focus", is: false }));
  canvas.addEventListener("pointerdown", () => {
    takeKeys();
    send({ kind: "focus", is: true });
  });
  canvas.addEventListener("pointerup", (event) => isOnTextBox(placeOf(event)) && takeKeys(true));
  // In a course page, taking the keys would scroll the page and steal them from the reader.
  if (window.parent === window) takeKeys();
}

export class AppWindow {
  /** @type {WindowState | undefined} */
  state;
  #program;
  #files;
  #owner;
  #worker;
  /** @type {Map<number, Helper>} */
  #helpers = new Map();
  /** @param {InputEvent} event */
  #send = (event) => this.#worker.send({ kind: "input", event });
  #holdMouse = mouseHolder(() => tap(this.#send, "Escape"));

  /**
   * @param {Program} program
   * @param {Files} files
   * @param {{ show: (state: WindowState) => void, fail: (failure: Failure) => void }} owner
   */
  constructor(program, files, owner) {
    this.#program = program;
    this.#files = files;
    this.#owner = owner;
    const hear = (/** @type {FromWorker} */ message) => this.#hear(message);
    this.#worker = new ProgramWorker(program, files, { name: "window", hear, fail: owner.fail });
    listenToPage(this.#send);
    const offscreen = canvas.transferControlToOffscreen();
    const hasTouchScreen = matchMedia("(pointer: coarse)").matches;
    const isReload = performance
      .getEntriesByType("navigation")
      .some((load) => "type" in load && load.type === "reload");
    const start = { canvas: offscreen, address: location.href, hasTouchScreen, isReload };
    this.#worker.send({ kind: "openWindow", ...start }, [offscreen]);
    listenToPointers(this.#send);
    listenToKeyboard(this.#send);
    listenToScreenReader(this.#send);
    listenForFiles(files, this.#send);
  }

  /** @param {FromWorker} message */
  #hear(message) {
    switch (message.kind) {
      case "state":
        return this.#show(message.state);
      case "ask":
        if (message.action === "downloadWork") return downloadWork(this.#files);
        return chooseFiles(message.action === "chooseFolder");
      case "offerRecording":
        return offerRecording(message.action);
      case "askHelper":
        return void this.#askHelper(message.id, message.text).catch(this.#owner.fail);
      case "closeHelper":
        void this.#helpers.get(message.id)?.close();
        this.#helpers.delete(message.id);
    }
  }

  /**
   * @param {number} id
   * @param {string} call
   */
  async #askHelper(id, call) {
    const helper = this.#helpers.get(id) ?? new Helper(this.#program, this.#files);
    this.#helpers.set(id, helper);
    this.#worker.send({ kind: "helperAnswer", id, text: await helper.ask({ kind: "lab", text: call }) });
  }

  /** @param {WindowState} state */
  #show(state) {
    if (state.address !== null && state.address !== this.state?.address) {
      history.replaceState(null, "", location.pathname + state.address);
    }
    this.state = state;
    if (document.title !== state.title) document.title = state.title;
    canvas.style.cursor = state.cursor;
    this.#holdMouse(state.holdsMouse);
    followCaret(state.caret);
    showControls(state.controls, state.restMs === 0);
    if (state.copied) void copy(state.copied);
    this.#owner.show(state);
  }

  stop() {
    this.#worker.stop();
    this.state = undefined;
  }
}
