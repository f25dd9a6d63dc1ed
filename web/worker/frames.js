// Draws the window's frames: at the screen's pace while something moves, and otherwise on input.

import { CanvasWindow } from "../generated/phytomer.js";
import { fail, hasFailed, isRefusal, post } from "./post.js";

/** @import { InputEvent, WindowStart, WindowState } from "../messages.js" */

/** A hidden tab gets no animation frames, but must still save work and finish a recording. */
const LONGEST_WAIT_MS = 250;
/** A frame that takes longer than this is drawn in software, or on a very weak chip. */
const SLOW_FRAME_MS = 50;
/** Panels take this many frames to find their places after a change. */
const SETTLING_FRAMES = 4;

export class Frames {
  /** @type {InputEvent[]} */
  #events = [];
  /** @type {{ app: CanvasWindow, gl: WebGL2RenderingContext } | undefined} */
  #open;
  /** @type {WebGLSync | null} */
  #lastFrame = null;
  /** When the last frame began, if it only turned a spinner while the user waited. */
  #idleFrameBegan = Infinity;
  #framesWithoutNews = 0;
  #title = "";
  #timer = 0;
  #animationFrame = 0;

  /** @param {WindowStart} start */
  async open({ canvas, address, hasTouchScreen, isReload }) {
    const gl = canvas.getContext("webgl2", { antialias: false, alpha: false, depth: false });
    if (!gl) return fail("webgl", "a worker got no context");
    // wgpu asks for the context again, which Firefox refuses for a canvas that came from the page.
    Object.defineProperty(canvas, "getContext", { value: () => gl });
    canvas.addEventListener("webglcontextlost", () => this.#stopOnLostContext());
    try {
      this.#open = { app: await CanvasWindow.open(canvas, address, hasTouchScreen, isReload), gl };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return fail("webgl", error.message);
    }
    this.wake();
  }

  /** @param {InputEvent} event */
  input(event) {
    this.#events.push(event);
    this.#framesWithoutNews = 0;
    this.#idleFrameBegan = Infinity;
    // The page may be about to close.
    if (event.kind === "visible" && !event.is && !hasFailed) this.#open?.app.keepWork();
    this.wake();
  }

  /** Has a frame drawn soon. */
  wake() {
    if (this.#animationFrame || !this.#open) return;
    clearTimeout(this.#timer);
    this.#animationFrame = requestAnimationFrame(() => this.#draw());
    this.#timer = setTimeout(() => this.#draw(), LONGEST_WAIT_MS);
  }

  #stopOnLostContext() {
    if (!hasFailed) this.#open?.app.keepWork();
    fail("graphics", "the WebGL context was lost");
  }

  #draw() {
    cancelAnimationFrame(this.#animationFrame);
    clearTimeout(this.#timer);
    this.#animationFrame = 0;
    if (hasFailed || !this.#open) return;
    const { app, gl } = this.#open;
    if (gl.isContextLost()) return this.#stopOnLostContext();
    // Frames must not queue up behind a slow chip: input would lag, and the quality would not adapt.
    if (this.#lastFrame && gl.getSyncParameter(this.#lastFrame, gl.SYNC_STATUS) === gl.UNSIGNALED) return this.wake();
    // Slow frames that show nothing new must leave most of the time to the work that is waited for.
    const began = performance.now();
    const idleFrameMs = began - this.#idleFrameBegan;
    this.#idleFrameBegan = Infinity;
    if (idleFrameMs > SLOW_FRAME_MS) return this.#rest(Math.min(3 * idleFrameMs, 1000));
    gl.deleteSync(this.#lastFrame);

    /** @type {WindowState} */
    const state = JSON.parse(app.frame(JSON.stringify(this.#events.splice(0))));
    this.#lastFrame = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    post({ kind: "state", state });
    const hasNews = state.isPainting || state.title !== this.#title;
    this.#framesWithoutNews = hasNews ? 0 : this.#framesWithoutNews + 1;
    this.#title = state.title;
    if (state.restMs > 0) return this.#rest(state.restMs);
    if (this.#framesWithoutNews > SETTLING_FRAMES) this.#idleFrameBegan = began;
    this.wake();
  }

  /** @param {number} milliseconds */
  #rest(milliseconds) {
    this.#timer = setTimeout(() => this.wake(), milliseconds);
  }
}
