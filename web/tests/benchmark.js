// A season in the browser against the desktop program, and the memory of the hectare. scripts/web --bench runs it.

import fs from "node:fs";

import { School, setting } from "./browser.js";

const PAIRS = 9;
const MOST_RATIO = 2;
const MOST_MB = 1000;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function seconds(job) {
  const began = performance.now();
  await job();
  return (performance.now() - began) / 1000;
}

/** Each pair is timed back to back, with the start of a process or of a worker included. */
async function race(school) {
  const tab = await school.visit("?scenario=leeuwenberg&at=1");
  await tab.page.evaluate(() => navigator.serviceWorker.ready);
  const ratios = [];
  for (const name of ["wheat", "rice", "cotton", "soybean"]) {
    school.desktop(`new ${name} --out ${name}.ron`);
    const text = school.read(`${name}.ron`);
    const pairs = [];
    for (let pair = 0; pair < PAIRS; pair += 1) {
      const desktop = await seconds(() => school.desktop(`run ${name}.ron --out ${name}`));
      const browser = await seconds(() => tab.page.evaluate((text) => window.phytomer.run(text).then(() => {}), text));
      pairs.push({ desktop, browser, ratio: browser / desktop });
    }
    const [desktop, browser, ratio] = ["desktop", "browser", "ratio"].map((key) =>
      median(pairs.map((pair) => pair[key])),
    );
    console.log(`${name}: desktop ${desktop.toFixed(2)} s, browser ${browser.toFixed(2)} s, ratio ${ratio.toFixed(2)}`);
    ratios.push(ratio);
  }
  await tab.page.close();
  return Math.max(...ratios) <= MOST_RATIO;
}

/** The peak of each of the browser's processes of a kind, as Linux counts it. */
async function peakMb(school, kind) {
  const session = await school.browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const peakKb = ({ id }) => Number(fs.readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1]);
  return Math.max(...processInfo.filter(({ type }) => type === kind).map(peakKb)) / 1000;
}

async function hectare(school) {
  const tab = await school.visit("?scenario=wheat-hectare&at=flowering&camera=eye&quality=low");
  await tab.page.keyboard.down("w");
  await tab.page.keyboard.press("Space");
  await tab.waitFor("2009-05-2");
  await tab.page.keyboard.up("w");
  await tab.screenshot("hectare");
  const program = await (await tab.windowWorker()).evaluate(() => self.phytomerMemory.buffer.byteLength / 1e6);
  const [page, graphics] = [await peakMb(school, "renderer"), await peakMb(school, "GPU")];
  const [own, ofTab, ofGraphics] = [program, page, graphics].map(Math.round);
  console.log(
    `the hectare: the tab ${ofTab} MB, of which the program has ${own}; the graphics process ${ofGraphics} MB`,
  );
  return page + graphics < MOST_MB;
}

console.log(`The site in ${setting("PHYTOMER_SITE")}; the median of ${PAIRS} pairs.`);
for (const trial of [race, hectare]) {
  let clearUp;
  const school = await School.open({ after: (job) => (clearUp = job) }, { viewport: { width: 1366, height: 650 } });
  if (!(await trial(school).finally(clearUp))) {
    console.error(`The ${trial.name} misses its target.`);
    process.exitCode = 1;
  }
}
