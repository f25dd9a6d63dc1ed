// A plain file server for this machine alone, as `scripts/web --serve` and the tests use it.
//
//     node web/serve.js FOLDER PORT

import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/**
 * @param {string} folder
 * @param {number} port 0 takes any that is free.
 * @returns {Promise<{ address: string, stop: () => void }>}
 */
export function serve(folder, port) {
  const server = http.createServer((request, response) => {
    // Parsing resolves every `..`, and nothing is decoded, so no path leads out of the folder.
    const { pathname } = new URL(`http://localhost${request.url}`);
    const file = path.join(folder, pathname.replace(/\/$/, "/index.html"));
    fs.readFile(file, (error, contents) => {
      const type = TYPES[path.extname(file)] ?? "application/octet-stream";
      response.writeHead(error ? 404 : 200, { "Content-Type": type, "Cache-Control": "no-store" });
      response.end(contents);
    });
  });
  const stop = () => server.close().closeAllConnections();
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
      resolve({ address: `http://127.0.0.1:${port}/`, stop });
    });
  });
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const { address } = await serve(process.argv[2], Number(process.argv[3]));
  console.error(`Open ${address} in a browser. Ctrl+C stops the server.`);
}
