// A worker's messages to the page.

/** @import { FailureCause, FromWorker } from "../messages.js" */

export let hasFailed = false;

/**
 * @param {FromWorker} message
 * @param {Transferable[]} [transfer]
 */
export function post(message, transfer = []) {
  self.postMessage(message, { transfer });
}

/**
 * Only the first failure is told, since the rest follow from it.
 * @param {FailureCause} cause
 * @param {unknown} details
 */
export function fail(cause, details) {
  if (!hasFailed) post({ kind: "failure", cause, details: String(details) });
  hasFailed = true;
}

/**
 * A panic has been told by now. Rust ends in a trap without one only when it gets no more memory.
 * @param {unknown} error
 */
export function failOn(error) {
  const isTrap = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  fail(isTrap || /memory|allocat/i.test(String(error).replace("memory access", "")) ? "memory" : "fault", error);
}

/**
 * The program refuses with a plain `Error`, and is sound afterwards.
 * @param {unknown} error
 * @returns {error is Error}
 */
export const isRefusal = (error) => error instanceof Error && error.name === "Error";
