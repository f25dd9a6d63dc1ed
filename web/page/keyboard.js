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
/** These only change what the next key means. */
const NO_KEYS = ["Control", "Meta", "Shift", "Alt", "AltGraph", "Dead", "Unidentified"];

/**
 * Presses and releases a key.
 * @param {(event: InputEvent) => void} send
 * @param {string} key
 */
export function tap(send, key) {
  for (const down of [true, false]) send({ kind: "key", code: key, key, down, repeat: false });
}

/**
 * Whether Ctrl is down, or Command on a Mac. AltGr also reports Ctrl, but types a letter.
 * @param {KeyboardEvent | MouseEvent} event
 */
const isCommand = (event) => event.metaKey || (event.ctrlKey && !event.altKey && !event.getModifierState("AltGraph"));

/**
 * Modifiers are read from every event, since a shortcut of the system may swallow their release.
 * @param {(event: InputEvent) => void} send
 */
function listenToModifiers(send) {
  const held = new Set();
  /** @param {KeyboardEvent | MouseEvent} event */
  const update = (event) => {
    for (const [key, down] of Object.entries({ Control: isCommand(event), Shift: event.shiftKey })) {
      if (down === held.has(key)) continue;
      if (!held.delete(key)) held.add(key);
      send({ kind: "key", code: `${key}Left`, key, down, repeat: false });
    }
  };
  for (const type of /** @type {const} */ (["keydown", "keyup", "mousedown", "mousemove"])) {
    window.addEventListener(type, update, { capture: true });
  }
  // The app lets go of every key when it loses the focus.
  window.addEventListener("blur", () => held.clear());
}

/** @param {KeyboardEvent} event */
function isForBrowser(event) {
  // On a keyboard with another alphabet, a shortcut goes by the key's place.
  const key = /^[ -~]+$/.test(event.key) ? event.key : event.code.replace("Key", "");
  if (isCommand(event)) return !COMMANDS.test(key);
  return /^F([2-9]|1\d)$/.test(key) || (event.altKey && key.startsWith("Arrow"));
}

/** @param {(event: InputEvent) => void} send */
function listenToKeys(send) {
  let lastKey = "";
  /** @param {KeyboardEvent} event */
  const pass = (event) => {
    const { code, key, repeat } = event;
    if (event.isComposing || event.keyCode === COMPOSING || NO_KEYS.includes(key)) return;
    const down = event.type === "keydown";
    if (down) {
      // Esc and then Tab leaves a frame, so that the keyboard is not trapped in it.
      const leaves = key === "Tab" && lastKey === "Escape" && window.parent !== window;
      lastKey = key;
      if (leaves || isForBrowser(event)) return;
      event.preventDefault();
    }
    send({ kind: "key", code, key, down, repeat });
    // A Mac sends no release for a key that is pressed with Command.
    if (down && event.metaKey) send({ kind: "key", code, key, down: false, repeat: false });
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
  listenToModifiers(send);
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
    const banner = showBanner(
      "copy",
      "It was not copied after all, since this browser did not allow it. Copy it from this box:",
    );
    banner.firstChild?.after(box);
    box.focus();
    box.select();
  }
}
