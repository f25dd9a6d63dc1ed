// Keys, on-screen keyboards, input methods and the clipboard.

import { canvas, element } from "./elements.js";
import { showBanner } from "./notices.js";

/** @import { InputEvent, Point } from "../messages.js" */

const typing = element("typing", HTMLTextAreaElement);
/** The app's shortcuts with Ctrl. The browser keeps the others, such as reload and zoom. */
const COMMANDS = /^([aeosyz]|Arrow\w+|Backspace|Delete|Home|End)$/i;
/** The unseen box is never empty, since an on-screen keyboard sends no Backspace to an empty one. */
const FILLER = "\u200b".repeat(32);
/** The `keyCode` of a key that an input method has taken. */
const COMPOSING = 229;

/**
 * Presses and releases a key.
 * @param {(event: InputEvent) => void} send
 * @param {string} key
 */
export function tap(send, key) {
  for (const down of [true, false]) send({ kind: "key", code: key, key, down, repeat: false });
}

/** @param {(event: InputEvent) => void} send */
function listenToKeys(send) {
  let lastKey = "";
  /** @param {KeyboardEvent} event */
  const pass = (event) => {
    if (event.isComposing || event.keyCode === COMPOSING || ["Dead", "Unidentified"].includes(event.key)) return;
    const down = event.type === "keydown";
    // AltGr reports Ctrl and Alt, and types a letter.
    const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
    const isModifier = ["Control", "Meta", "Shift", "Alt"].includes(event.key);
    if (down && !isModifier) {
      // Esc and then Tab leaves the app, so that the keyboard is not trapped in it.
      const leaves = event.key === "Tab" && lastKey === "Escape" && window.parent !== window;
      lastKey = event.key;
      const isBrowsers = isCommand ? !COMMANDS.test(event.key) : /^F([2-9]|1\d)$/.test(event.key);
      if (leaves || isBrowsers || (event.altKey && event.key.startsWith("Arrow"))) return;
      event.preventDefault();
    }
    // Command on a Mac is the app's Ctrl.
    const key = event.key === "Meta" ? "Control" : event.key;
    send({ kind: "key", code: event.code, key, down, repeat: event.repeat });
    // A Mac sends no release for a key that is pressed with Command.
    if (down && event.metaKey && !isModifier) send({ kind: "key", code: event.code, key, down: false, repeat: false });
  };
  for (const target of [canvas, typing]) {
    for (const type of ["keydown", "keyup"]) target.addEventListener(type, /** @type {EventListener} */ (pass));
  }
}

/**
 * On-screen keyboards and input methods edit the unseen box. Each edit is passed on as
 * Backspaces and new text.
 * @param {(event: InputEvent) => void} send
 */
function listenToText(send) {
  /** @type {string[]} */
  let known = [];
  const refill = () => {
    typing.value = FILLER;
    known = [...FILLER];
  };
  typing.addEventListener("focus", refill);
  typing.addEventListener("input", (event) => {
    const now = [...typing.value];
    let same = 0;
    while (same < now.length && now[same] === known[same]) same += 1;
    known.slice(same).forEach(() => tap(send, "Backspace"));
    const lines = now.slice(same).join("").split("\n");
    lines.forEach((text, index) => {
      if (index > 0) tap(send, "Enter");
      if (text) send({ kind: "text", text });
    });
    known = now;
    if (now.length < FILLER.length / 2 && !("isComposing" in event && event.isComposing)) refill();
  });
}

/** @param {(event: InputEvent) => void} send */
export function listenToKeyboard(send) {
  listenToKeys(send);
  listenToText(send);
  for (const kind of /** @type {const} */ (["copy", "cut", "paste"])) {
    typing.addEventListener(kind, (event) => {
      event.preventDefault();
      const text = event.clipboardData?.getData("text/plain").replaceAll("\r\n", "\n") ?? "";
      send(kind === "paste" ? { kind, text } : { kind });
    });
  }
}

/** @type {Point | null} */
let caret = null;

/**
 * Gives the keys to the app. A tablet raises its keyboard only if this happens during a tap.
 * @param {boolean} [isForText]
 */
export function takeKeys(isForText = caret !== null) {
  (isForText ? typing : canvas).focus({ preventScroll: true });
}

/**
 * Keeps the unseen box at the text cursor, so that a keyboard does not cover what is typed.
 * @param {Point | null} now
 */
export function followCaret(now) {
  const hasChanged = (now === null) !== (caret === null);
  caret = now;
  if (now) typing.style.translate = `${now[0]}px ${now[1]}px`;
  if (hasChanged && document.hasFocus()) takeKeys();
}

/**
 * A page in a frame, or without HTTPS, may not write to the clipboard unasked.
 * @param {string} text
 */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const box = Object.assign(document.createElement("input"), { value: text, readOnly: true });
    box.setAttribute("aria-label", "The text to copy");
    const banner = showBanner("copy", "This browser did not let the page copy it. Copy it from this box:");
    banner.firstChild?.after(box);
    box.focus();
    box.select();
  }
}
