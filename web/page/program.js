// Fetches and compiles the program, and has the site kept for use offline.

import { cacheName } from "../cache-name.js";
import { Failure, showProgress } from "./notices.js";

const site = new URL(".", location.href).href;
const PROGRAM = `${site}${RELEASE.folder}/phytomer.wasm.gz`;

/**
 * The workers' script is held as a blob, so that a tab that is open can still start one after
 * a new release has taken this one's place on the server.
 * @typedef {{ module: WebAssembly.Module, workerScript: string }} Program
 */

/** @param {string} address */
async function fetchWhole(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${address}`);
  return response;
}

async function download() {
  const reader = (await fetchWhole(PROGRAM)).body?.getReader();
  const parts = [];
  let bytes = 0;
  for (let part; (part = (await reader?.read())?.value);) {
    parts.push(part);
    bytes = Math.min(bytes + part.length, RELEASE.programBytes);
    const [done, all] = [bytes, RELEASE.programBytes].map((count) => (count / 1e6).toFixed(1));
    showProgress(`Loading: ${done} of ${all} MB`, bytes / RELEASE.programBytes);
  }
  return new Blob(parts);
}

/**
 * The file is packed, since a plain server compresses nothing. Some servers have the browser unpack it.
 * @param {Blob} file
 */
async function unpacked(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isPacked = first === 0x1f && second === 0x8b;
  const stream = isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  const bytes = await new Response(stream).arrayBuffer();
  if (new TextDecoder().decode(bytes.slice(1, 4)) !== "asm") throw new Error("the server sent another file");
  return bytes;
}

/**
 * Browsers allow it only over HTTPS and on localhost, and not where storage is blocked.
 * @param {Blob} file
 */
async function keepOffline(file) {
  try {
    const cache = await caches.open(cacheName(site));
    if (!(await cache.match(PROGRAM))) await cache.put(PROGRAM, new Response(file));
    const registration = await navigator.serviceWorker.register(`${site}service-worker.js`, { updateViaCache: "none" });
    await registration.update();
  } catch (error) {
    console.info("Phytomer could not renew its copy for use offline:", error);
  }
}

/** @returns {Promise<Program>} */
async function load() {
  if (!window.WebAssembly || !window.DecompressionStream) throw new Failure("browser");
  const fetchAll = async () => {
    const script = fetchWhole(`${site}${RELEASE.folder}/worker.js`).then((response) => response.text());
    const [file, text] = await Promise.all([download(), script]);
    showProgress("Starting…");
    return { file, text, bytes: await unpacked(file) };
  };
  const { file, text, bytes } = await fetchAll().catch((error) => {
    throw new Failure(error instanceof RangeError ? "memory" : "download", error);
  });
  const module = await WebAssembly.compile(bytes).catch((error) => {
    throw new Failure(error instanceof WebAssembly.CompileError ? "browser" : "memory", error);
  });
  void keepOffline(file);
  return { module, workerScript: URL.createObjectURL(new Blob([text], { type: "text/javascript" })) };
}

/** @type {Promise<Program> | undefined} */
let loading;

export const program = () => (loading ??= load());
