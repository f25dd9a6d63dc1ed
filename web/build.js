// Makes the site from web/ and the program in web/generated/. scripts/web calls it.
//
//     node web/build.js OUT [MOST_MB]

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";

import { gzipAsync } from "@gfx/zopfli";
import { buildSync } from "esbuild";

const BROWSERS = ["chrome96", "firefox115", "safari17"];
const PROGRAM = "phytomer.wasm.gz";
const [out, mostMb] = process.argv.slice(2);

/** @param {string} name */
const source = (name) => path.resolve(path.dirname(process.argv[1]), name);

/**
 * @param {string} entry
 * @param {typeof RELEASE} release
 */
function bundle(entry, release) {
  const { outputFiles } = buildSync({
    entryPoints: [source(entry)],
    absWorkingDir: source("."),
    bundle: true,
    minify: true,
    target: BROWSERS,
    define: { RELEASE: JSON.stringify(release) },
    write: false,
  });
  return outputFiles[0].text;
}

// Zopfli takes half a minute, and makes an ordinary gzip file that is 5% smaller. Only a site to publish needs that.
const wasm = fs.readFileSync(source("generated/phytomer_bg.wasm"));
const program = mostMb ? Buffer.from(await gzipAsync(wasm, { numiterations: 1 })) : gzipSync(wasm, { level: 1 });

/**
 * Every file of the site, by its path.
 * @param {string} folder The release's own.
 */
function site(folder) {
  const copied = ["guard.js", "icon.svg", "style.css"];
  const files = [...copied, "index.html", "page.js", "worker.js", PROGRAM];
  const release = { folder, files, programBytes: program.length };
  const page = fs.readFileSync(source("index.html"), "utf8").replaceAll("RELEASE", folder);
  /** @type {[string, string | Buffer][]} */
  const copies = copied.map((name) => [`${folder}/${name}`, fs.readFileSync(source(name))]);
  return new Map([
    ...copies,
    [`${folder}/${PROGRAM}`, program],
    [`${folder}/page.js`, bundle("page/main.js", release)],
    [`${folder}/worker.js`, bundle("worker/main.js", release)],
    [`${folder}/index.html`, page],
    ["service-worker.js", bundle("service-worker.js", release)],
    ["index.html", page],
  ]);
}

const hash = createHash("sha256");
for (const contents of site("").values()) hash.update(contents);
const files = site(`release-${hash.digest("hex").slice(0, 12)}`);

const megabytes = [...files.values()].reduce((sum, contents) => sum + gzipSync(contents).length, 0) / 1e6;
if (mostMb && megabytes > Number(mostMb)) {
  console.error(`The site is ${megabytes.toFixed(2)} MB gzipped, and may be at most ${mostMb}.`);
  process.exit(1);
}

// Only earlier releases are cleared away, since the folder may hold files of the school's own.
fs.mkdirSync(out, { recursive: true });
for (const name of fs.readdirSync(out).filter((name) => /^release-[0-9a-f]{12}$/.test(name))) {
  fs.rmSync(path.join(out, name), { recursive: true });
}
for (const [name, contents] of files) {
  fs.mkdirSync(path.dirname(path.join(out, name)), { recursive: true });
  fs.writeFileSync(path.join(out, name), contents);
}
console.error(`The site is in ${out}: ${megabytes.toFixed(2)} MB gzipped.`);
