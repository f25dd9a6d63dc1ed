// A real Chromium on the built site, worked as a user would. scripts/web names the site and the desktop program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

import { serve } from "../serve.js";

/** Only a failing test waits this long. */
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 180_000);
const FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"];

export function setting(name) {
  assert.ok(process.env[name], `${name} is not set: run scripts/web --test`);
  return process.env[name];
}

function chromiumPath() {
  const folders = process.env.PATH.split(path.delimiter);
  const found = process.env.CHROMIUM ?? folders.map((folder) => path.join(folder, "chromium")).find(fs.existsSync);
  assert.ok(found, "chromium is not on the path: install it, or set CHROMIUM");
  return found;
}

/** Asks until the answer is true, and returns it. */
export async function until(what, ask) {
  for (const began = Date.now(); Date.now() - began < PATIENCE_MS;) {
    const answer = await ask();
    if (answer) return answer;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  assert.fail(`waited in vain for ${what}`);
}

/** A school's server with the site in a sub-folder, a browser that has never seen it, and a folder for files. */
export class School {
  errors = [];

  /** `test.after` is given the clearing up, which fails if a page had an error or asked another site. */
  static async open(test, { flags = [], ...options } = {}) {
    const school = new School();
    school.folder = fs.mkdtempSync(path.join(os.tmpdir(), "phytomer-"));
    fs.cpSync(setting("PHYTOMER_SITE"), school.path("www/biology"), { recursive: true });
    school.server = await serve(school.path("www"), 0);
    school.site = `${school.server.address}biology/`;
    // A display that has gone away would leave the browser without WebGL, and it needs none.
    const env = { ...process.env, DISPLAY: undefined };
    school.browser = await chromium.launch({ executablePath: chromiumPath(), args: [...FLAGS, ...flags], env });
    school.context = await school.newContext(options);
    test.after(async () => {
      const pages = school.browser.contexts().flatMap((context) => context.pages());
      if (test.passed === false) await new Tab(school, pages.at(-1)).screenshot(`failed ${test.name.slice(0, 30)}`);
      await school.browser.close();
      school.server.stop();
      school.another?.stop();
      fs.rmSync(school.folder, { recursive: true });
      assert.deepEqual(school.errors, []);
    });
    return school;
  }

  /** Another computer, with nothing stored. */
  async newContext(options) {
    const context = await this.browser.newContext({ viewport: { width: 1024, height: 600 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (error) => this.errors.push(error.error()));
    context.on("request", (request) => {
      const isLocal = /^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url());
      if (!isLocal) this.errors.push(request.url());
    });
    return context;
  }

  /** Serves a page from another origin, and returns its address. */
  async serveAnother(html) {
    fs.mkdirSync(this.path("course"));
    fs.writeFileSync(this.path("course/index.html"), html);
    this.another = await serve(this.path("course"), 0);
    return this.another.address;
  }

  path(name) {
    return path.join(this.folder, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  /** Runs a program in the folder, and returns its output. */
  run(program, ...words) {
    const env = { ...process.env, PHYTOMER_DATA: this.path("data") };
    return execFileSync(program, words, { cwd: this.folder, env, encoding: "utf8", stdio: "pipe" });
  }

  desktop(command) {
    return this.run(setting("PHYTOMER"), ...command.split(" "));
  }

  /** A new tab, which may still be loading. */
  async tab(address, context = this.context) {
    const page = await context.newPage();
    await page.goto(new URL(address, this.site).href);
    return new Tab(this, page);
  }

  async visit(address, context) {
    const tab = await this.tab(address, context);
    await tab.ready();
    return tab;
  }
}

export class Tab {
  /** `frame` is the one that holds the app. */
  constructor(school, page, frame = page.mainFrame()) {
    Object.assign(this, { school, page, frame });
  }

  async ready() {
    await this.frame.waitForFunction(() => window.phytomer);
    return this.frame.evaluate(() => window.phytomer.ready);
  }

  async reload() {
    await this.page.reload();
    await this.ready();
  }

  /** Waits for words in the title, which says what is on show. */
  async waitFor(words) {
    const matches = (title) => (words instanceof RegExp ? words.test(title) : title.includes(words));
    await until(`a title with ${words}`, async () => matches(await this.frame.title())).catch(async (error) => {
      assert.fail(`${error.message}; it is ${await this.frame.title()}`);
    });
  }

  async waitForText(words) {
    await this.frame.getByText(words).first().waitFor({ state: "attached" });
  }

  /** A control, as a screen reader finds it. */
  control(name, role = "button") {
    return this.frame.getByRole(role, { name, exact: true, disabled: false }).first();
  }

  /** The middle of a control, once it has stood still from one frame to the next. */
  async middle(control) {
    // Just after a lab has turned its page, a click in the same place counts as half of a double click.
    await this.waitFor(/^(?!.*, turning)/);
    let last = {};
    const { x, y, width, height } = await until("a control to rest", async () => {
      const before = last;
      const frame = () => this.frame.locator("#controls").getAttribute("data-frame");
      last = { from: await frame(), box: await control.boundingBox(), to: await frame() };
      const isLater = last.from === "last" || last.from !== before.to;
      return isLater && JSON.stringify(last.box) === JSON.stringify(before.box) && last.box;
    });
    return [x + width / 2, y + height / 2];
  }

  async click(name, role) {
    await this.page.mouse.click(...(await this.middle(this.control(name, role))));
  }

  /** Replaces the text of a box. */
  async typeInto(control, text) {
    await this.page.mouse.click(...(await this.middle(control)));
    await this.frame.waitForFunction(() => document.activeElement.id === "typing");
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.type(text);
  }

  async tap(name, role) {
    await this.page.touchscreen.tap(...(await this.middle(this.control(name, role))));
  }

  /** Puts fingers down, and moves them. Each is a start and an end. Returns the function that lifts them. */
  async drag(...fingers) {
    const session = await this.page.context().newCDPSession(this.page);
    const at = (share) =>
      fingers.map(([[x, y], [toX, toY]], id) => ({ id, x: x + share * (toX - x), y: y + share * (toY - y) }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
    for (const share of [0.1, 0.2, 0.4, 0.6, 0.8, 1]) {
      await this.page.waitForTimeout(500);
      await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(share) });
    }
    return () => session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }

  /** Drops files, given by name and text, as a file manager would. */
  async drop(files) {
    const paths = Object.entries(files).map(([name, text]) => {
      fs.writeFileSync(this.school.path(name), text);
      return this.school.path(name);
    });
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: paths, dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, x: 500, y: 300, data });
    }
  }

  /** Saves the download that an action starts, and returns its name. */
  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    await download.saveAs(this.school.path(download.suggestedFilename()));
    return download.suggestedFilename();
  }

  /** Returns the link that the button puts on the clipboard. */
  async copyLink(press = () => this.click("Copy link")) {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.frame.evaluate(() => navigator.clipboard.writeText(""));
    await press();
    return new URL(await until("a link", () => this.frame.evaluate(() => navigator.clipboard.readText())));
  }

  /** The Web Worker that draws. */
  async windowWorker() {
    for (const worker of this.page.workers()) if ((await worker.evaluate(() => self.name)) === "window") return worker;
    assert.fail("no worker draws the window");
  }

  /** Keeps a picture to be looked at, and returns the share of its pixels that are green. */
  async screenshot(name) {
    // A frame reaches the screen after the page has heard of it.
    await this.page.waitForTimeout(1500);
    const file = path.join(setting("SCREENSHOTS"), `${name}.png`);
    const { data } = PNG.sync.read(await this.page.screenshot({ path: file }));
    let green = 0;
    for (let at = 0; at < data.length; at += 4) green += data[at + 1] > 8 + 1.05 * Math.max(data[at], data[at + 2]);
    return (4 * green) / data.length;
  }
}
