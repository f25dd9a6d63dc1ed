// The mouse, the trackpad and fingers.

import { canvas } from "./elements.js";

/** @import { InputEvent, Point } from "../messages.js" */

/** CSS pixels in a wheel's pixel, line and page. */
const WHEEL_UNITS = [1, 40, 600];
/** Browsers send a trackpad's pinch as a wheel with Ctrl, on this scale. */
const PINCH_PER_PIXEL = -0.01;

/**
 * @param {MouseEvent} event
 * @returns {Point}
 */
export function placeOf(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @param {(event: InputEvent) => void} send */
function listenToMouse(send) {
  /** @type {Point | undefined} */
  let last;
  const held = new Set();
  /** @param {MouseEvent} event */
  const move = (event) => {
    if (document.pointerLockElement) return send({ kind: "look", by: [event.movementX, event.movementY] });
    const at = placeOf(event);
    const [x, y] = last ?? at;
    last = at;
    send({ kind: "move", at, by: [at[0] - x, at[1] - y] });
  };
  window.addEventListener("mousemove", move);
  canvas.addEventListener("mousedown", (event) => {
    // Otherwise the click would take the focus from the element that receives text.
    event.preventDefault();
    if (!document.pointerLockElement) move(event);
    held.add(event.button);
    send({ kind: "button", button: event.button, down: true });
  });
  window.addEventListener("mouseup", ({ button }) => {
    if (held.delete(button)) send({ kind: "button", button, down: false });
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}

/** @param {(event: InputEvent) => void} send */
function listenToWheel(send) {
  /** @param {WheelEvent} event */
  const turn = (event) => {
    event.preventDefault();
    const unit = WHEEL_UNITS[event.deltaMode];
    const pinch = Math.max(-0.2, Math.min(0.2, PINCH_PER_PIXEL * unit * event.deltaY));
    send(
      event.ctrlKey ? { kind: "pinch", by: pinch } : { kind: "wheel", by: [unit * event.deltaX, unit * event.deltaY] },
    );
  };
  canvas.addEventListener("wheel", turn, { passive: false });

  // Safari on a Mac has an event of its own for a pinch. On an iPad the fingers themselves arrive.
  let scale = 1;
  for (const type of navigator.maxTouchPoints > 0 ? [] : ["gesturestart", "gesturechange"]) {
    canvas.addEventListener(type, (event) => {
      event.preventDefault();
      const now = "scale" in event ? Number(event.scale) : 1;
      if (type === "gesturechange") send({ kind: "pinch", by: Math.log(now / scale) });
      scale = now;
    });
  }
}

/** @param {(event: InputEvent) => void} send */
function listenToFingers(send) {
  const down = new Set();
  const phases = /** @type {const} */ ([
    ["pointerdown", "start"],
    ["pointermove", "move"],
    ["pointerup", "end"],
    ["pointercancel", "cancel"],
  ]);
  for (const [type, phase] of phases) {
    canvas.addEventListener(type, (event) => {
      if (event.pointerType === "mouse") return;
      // This also keeps the browser from sending mouse events for the same touch.
      event.preventDefault();
      if (phase === "start") down.add(event.pointerId);
      if (down.has(event.pointerId)) send({ kind: "touch", id: event.pointerId >>> 0, phase, at: placeOf(event) });
      if (phase === "end" || phase === "cancel") down.delete(event.pointerId);
    });
  }
  canvas.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
}

/** @param {(event: InputEvent) => void} send */
export function listenToPointers(send) {
  listenToMouse(send);
  listenToWheel(send);
  listenToFingers(send);
}

/**
 * Returns the function that takes or frees the mouse for looking around.
 * @param {() => void} onLost Called when the browser refuses the mouse, or takes it back on Esc.
 */
export function mouseHolder(onLost) {
  let isWanted = false;
  const check = () => isWanted && !document.pointerLockElement && onLost();
  document.addEventListener("pointerlockchange", check);
  document.addEventListener("pointerlockerror", check);
  /** @param {boolean} holds */
  return (holds) => {
    if (holds === isWanted) return;
    isWanted = holds;
    if (!canvas.requestPointerLock) check();
    // A refusal also comes as the event above.
    else if (holds) canvas.requestPointerLock()?.catch(() => {});
    else document.exitPointerLock();
  };
}
