// Unseen elements over the canvas, one for each control, by which a screen reader can name and press them.

import { element } from "./elements.js";

/** @import { Control, InputEvent, Point } from "../messages.js" */

const layer = element("controls", HTMLElement);
/** @type {Control[]} */
let shown = [];
let frames = 0;

/**
 * @param {HTMLElement} node
 * @param {Control} control
 */
function describe(node, control) {
  const [left, top, width, height] = control.area.map((length) => `${length}px`);
  Object.assign(node.style, { left, top, width, height });
  const isText = control.role === "text";
  const hasNumber = ["slider", "spinbutton"].includes(control.role);
  node.textContent = isText ? control.name : hasNumber ? "" : control.value;
  const attributes = {
    role: isText ? null : control.role,
    "aria-label": isText ? null : control.name,
    "aria-valuenow": hasNumber ? control.value : null,
    "aria-disabled": control.disabled || null,
    "aria-current": control.focused || null,
    "aria-checked": control.role === "checkbox" ? control.pressed : null,
    "aria-pressed": control.role === "button" ? control.pressed : null,
  };
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, String(value));
  }
}

/**
 * @param {Control[]} controls
 * @param {boolean} isMoving Whether another frame follows at once, in which they may have moved.
 */
export function showControls(controls, isMoving) {
  layer.dataset.frame = isMoving ? String((frames += 1)) : "last";
  controls.forEach((control, index) => {
    const node = layer.children[index] ?? layer.appendChild(document.createElement("div"));
    if (JSON.stringify(control) !== JSON.stringify(shown[index])) describe(/** @type {HTMLElement} */ (node), control);
  });
  while (layer.children.length > controls.length) layer.lastChild?.remove();
  shown = controls;
}

/** @param {Point} place */
export function isOnTextBox([x, y]) {
  return shown.some(({ role, area: [left, top, width, height] }) => {
    return ["textbox", "spinbutton"].includes(role) && x >= left && x < left + width && y >= top && y < top + height;
  });
}

/**
 * The pointer passes through the elements, so a click on one comes from a screen reader.
 * @param {(event: InputEvent) => void} send
 */
export function listenToScreenReader(send) {
  layer.addEventListener("click", (event) => {
    const control = shown[[...layer.children].indexOf(/** @type {Element} */ (event.target))];
    if (!control) return;
    const [left, top, width, height] = control.area;
    send({ kind: "move", at: [left + width / 2, top + height / 2], by: [0, 0] });
    for (const down of [true, false]) send({ kind: "button", button: 0, down });
  });
}
