// Files in and out, and what the browser keeps.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { School, until } from "./browser.js";

const WEATHER = "Datum;Tmin;Tmax;Rain\n13.05.2020;11,5;24;0\n14.05.2020;12;25,5;3,5\n";
const QUICK = "?scenario=leeuwenberg&at=1";

async function saveWeather(tab) {
  await tab.drop({ "Station 7.csv": WEATHER });
  await tab.waitFor("Library: station-7*");
  await tab.click("Save");
  await tab.waitFor("(yours: station-7)");
}

async function openLibrary(tab) {
  await tab.click("Library");
  await tab.click(/^Browse and edit/);
}

test("a table with unknown headers becomes weather once its columns are picked", async (test) => {
  const school = await School.open(test);
  const tab = await school.visit(QUICK);
  await tab.drop({ "Kert.csv": "Nap;Hideg;Meleg;Eso\n2020-05-13;11,5;24;0\n2020-05-14;12,5;25;2\n" });
  await tab.waitForText("its columns are: Nap, Hideg, Meleg, Eso");
  for (const [column, role] of [
    ["Hideg", "Lowest temperature"],
    ["Meleg", "Highest temperature"],
    ["Eso", "Rain"],
  ]) {
    await tab.click(`${column}: Not used`);
    await tab.click(role);
    await tab.control(`${column}: ${role}`).waitFor({ state: "attached" });
    // The next column's list has the same entries, so this one must have closed.
    await tab.control(role).waitFor({ state: "detached" });
  }
  await tab.click("Unit of Eso: mm");
  await tab.click("cm");
  await tab.waitForText("20.0 mm");
  await tab.waitForText("24.5 °C");
  await tab.screenshot("files-columns");
  await tab.click("Save");
  await tab.waitFor("(yours: kert)");
});

test("a curve is fitted to the rows that are picked from a dropped table", async (test) => {
  const school = await School.open(test);
  const tab = await school.visit(QUICK);
  const rows = [1.5, 4, 9, 11, 11.5].flatMap((size, week) => [`${week},dwarf,${size}`, `${week},tall,${2 * size}`]);
  await tab.drop({ "heights.csv": `week,variety,height\n${rows.join("\n")}\n` });
  await tab.waitForText("choose one, in the menus above");
  await tab.screenshot("files-fit-all");
  await tab.click("Rows: all");
  await tab.click("tall", "checkbox");
  await tab.waitForText("over 5 points");
  await tab.screenshot("files-fit-rows");
});

test("a dropped grammar, as a book prints it, grows as a plant", async (test) => {
  const school = await School.open(test);
  const tab = await school.visit(QUICK);
  await tab.drop({ "figure.txt": "n=4, δ=25°\nω : X\np1 : X → F[+XL][−XL]FX\np2 : F → FF\n" });
  await tab.waitFor(/^figure, step 4/i);
  await tab.screenshot("files-grammar");
});

test("dropped weather reaches another tab's library, outlasts a reload, and grows a crop", async (test) => {
  const school = await School.open(test);
  const other = await school.visit(QUICK);
  await openLibrary(other);
  const tab = await school.visit(QUICK);
  await saveWeather(tab);
  await tab.screenshot("files-weather");
  await other.waitFor("(yours: station-7)");
  await other.page.close();

  await tab.reload();
  const scenario = `Scenario(format: 1, name: "S", site: (latitude: 30, longitude: 0), weather: Named("station-7"),
    plots: [(name: "A", cultivar: "bragg", sowing: (date: "2020-05-13", plants_per_m2: 30, row_spacing_m: 0.5))])`;
  const tables = await tab.page.evaluate((text) => window.phytomer.run(text), scenario);
  assert.equal(tables["daily.csv"].trim().split("\n").length, 3);

  fs.writeFileSync(school.path("picked.ron"), scenario);
  const picker = tab.page.waitForEvent("filechooser");
  await tab.click("Library");
  await tab.click(/^Open a file/);
  await (await picker).setFiles(school.path("picked.ron"));
  await tab.waitFor(/^S, 2020-05/);
});

test("a time-lapse comes through WebCodecs, and tables and plants download", async (test) => {
  const school = await School.open(test);
  const tab = await school.visit("?scenario=soybean&at=60&quality=low");
  const worker = await tab.windowWorker();
  await worker.evaluate(() => {
    const { encode } = VideoEncoder.prototype;
    self.encoded = 0;
    VideoEncoder.prototype.encode = function (...given) {
      self.encoded += 1;
      encode.apply(this, given);
    };
  });
  await tab.click("🎥 Time-lapse");
  await tab.click("More settings");
  await tab.typeInto(tab.control("From", "textbox"), "40\n");
  await tab.typeInto(tab.control("To", "textbox"), "60\n");
  const length = await tab.control("Length", "slider").boundingBox();
  await tab.page.mouse.click(length.x + 1, length.y + length.height / 2);
  for (const [now, wanted] of [
    ["(15|30) a second", "10 a second"],
    ["854 × 480|1280 × 720", "480 × 270"],
  ]) {
    await tab.click(new RegExp(now));
    await tab.click(wanted);
    await tab.control(wanted).waitFor({ state: "detached" });
  }
  const record = async () => {
    const video = await tab.download(() => tab.click("⏺ Record"));
    const asked = "stream=codec_name,width,height,color_space,r_frame_rate,nb_read_frames";
    const probe = school.run(
      "ffprobe",
      "-v",
      "error",
      "-count_frames",
      "-show_entries",
      asked,
      "-of",
      "csv=p=0",
      video,
    );
    assert.equal(probe.trim(), "h264,480,270,bt709,10/1,10");
    const middle = "select=eq(n\\,9),crop=100:60,scale=1:1";
    school.run("ffmpeg", "-y", "-xerror", "-i", video, "-vf", middle, "-pix_fmt", "rgb24", "-f", "rawvideo", "mean");
    const [red, green, blue] = fs.readFileSync(school.path("mean"));
    assert.ok(green > red + 8 && green > blue + 8, "the crop is in the picture");
    return worker.evaluate(() => self.encoded);
  };
  const encoded = await record();
  assert.ok(encoded >= 10);
  await tab.screenshot("files-recorded");
  const again = await tab.download(() => tab.click("Download"));
  await tab.click("▶ Play");
  // A build of Chromium without H.264 says so in place of the video.
  const hasPlayed = () => document.querySelector("#player video")?.currentTime > 0;
  if (await tab.page.evaluate(() => document.createElement("video").canPlayType('video/mp4; codecs="avc1.42001f"'))) {
    await tab.page.waitForFunction(hasPlayed);
  } else await tab.waitForText("This browser cannot play it");
  assert.equal(await tab.download(() => tab.control("Download the video").click()), again);
  await tab.page.keyboard.press("Escape");
  await tab.page.locator("#player").waitFor({ state: "hidden" });
  // Without HTTPS a browser hides WebCodecs, and the built-in encoder stands in.
  await worker.evaluate(() => delete self.VideoEncoder);
  assert.equal(await record(), encoded);

  assert.equal(await tab.download(() => tab.page.keyboard.press("Control+e")), "soybean-tables.zip");
  assert.match(school.read("soybean-tables.zip"), /^PK.*daily\.csv.*plot,date,gdd.*organs\.csv/s);
  await tab.click("Library");
  await tab.click(/^Export the plants/);
  const model = await tab.download(() => tab.click(/\.glb$/));
  assert.match(school.read(model), /^glTF/);
});

test("a chart downloads in each form, from a panel that is long enough to scroll", async (test) => {
  const school = await School.open(test);
  const tab = await school.visit("?scenario=soybean&at=10&quality=low");
  await tab.click("Panels ⏷");
  await tab.click(/^Charts/);
  for (const [form, start] of [
    ["Drawing .svg", /^<svg/],
    ["Picture .png", /^.PNG/],
    ["Table .csv", /date/],
  ]) {
    await tab.click("💾");
    const name = await tab.download(() => tab.click(form));
    assert.match(name, /^lai\./);
    assert.match(school.read(name).slice(0, 80), start);
    await tab.control(form).waitFor({ state: "detached" });
  }
});

test("where storage is blocked, the work can be downloaded and taken to another browser", async (test) => {
  const school = await School.open(test);
  await school.context.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  });
  const tab = await school.visit(QUICK);
  await tab.waitForText("does not let the page store anything");
  await saveWeather(tab);
  await tab.screenshot("files-blocked");
  const work = school.read(await tab.download(() => tab.click("Download my work")));
  await tab.page.close();

  const home = await school.visit(QUICK, await school.newContext());
  for (const damaged of [work.slice(0, -30), work.replace("/data/", "/data/../"), work.replace(": 1,", ": 2,")]) {
    await home.drop({ "damaged.json": damaged });
    await home.waitForText("nothing has changed");
    await home.click("Close");
  }
  const { kind, ...rest } = JSON.parse(work);
  await home.drop({ "phytomer-work (1).json": JSON.stringify({ ...rest, kind }) });
  await home.waitForText("Your work is back");
  await home.reload();
  await openLibrary(home);
  await home.waitFor("(yours: station-7)");

  // A file of format 1, as it was first written, with another version of the same entry.
  await home.drop({
    "old.json": '{"kind": "phytomer work", "format": 1, "files": {"/data/weather/station-7.ron": "KCk="}}',
  });
  await home.click("Use the file's versions");
  await home.click("?");
  await home.click("About");
  const { files } = JSON.parse(school.read(await home.download(() => home.click("Download my work"))));
  assert.equal(files["/data/weather/station-7.ron"], "KCk=");
  assert.ok(
    Object.values(files).includes(JSON.parse(work).files["/data/weather/station-7.ron"]),
    "the trash has the other",
  );
});

test("where storage is full, the student is told, and it is tried again", async (test) => {
  const school = await School.open(test);
  const session = await school.context.newCDPSession(await school.context.newPage());
  const origin = new URL(school.site).origin;
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  const tab = await school.visit(QUICK);
  await tab.drop({ "Station 7.csv": WEATHER });
  // The copy of the unsaved entry is the first thing not to fit, and the banner moves the buttons down.
  await tab.waitForText("storage is full");
  await tab.click("Save");
  await tab.waitFor("(yours: station-7)");
  assert.match(school.read(await tab.download(() => tab.click("Download my work"))), /station-7\.ron/);

  await session.send("Storage.overrideQuotaForOrigin", { origin });
  await tab.drop({ "Station 8.csv": WEATHER });
  const later = await school.tab(QUICK);
  await until("the earlier file to be stored", () =>
    later.page.evaluate(async () => {
      const answer = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await answer(indexedDB.open("phytomer"));
      return answer(database.transaction("files").objectStore("files").count("/data/weather/station-7.ron"));
    }),
  );
});
