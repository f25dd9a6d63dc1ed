// The teacher's desk: from a link, through a lab played by touch, to the table of marks.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { School, until } from "./browser.js";

const TABLET = { hasTouch: true, isMobile: true };

/** Taps a button of the lab, and waits until the move has been played. */
async function play(tab, name, outcome) {
  await tab.tap(name);
  await (outcome instanceof RegExp ? tab.waitFor(outcome) : tab.waitForText(outcome));
}

/** Counts the ears in a quadrat that has been thrown: five one by one, if it is the first, and then the rest. */
async function countEars(tab) {
  await tab.control("Ears in the quadrat").waitFor();
  await until("the offer to count the rest", async () => {
    if (await tab.control("Count the rest").count()) return true;
    await tab.tap(/^Count (one ear|the rest)$/);
    await tab.page.waitForTimeout(1500);
    return (await tab.control("Ears in the quadrat").count()) === 0;
  });
  if (await tab.control("Count the rest").count()) await tab.tap("Count the rest");
}

/** Takes three readings by finger, gets a prediction and a question wrong, and skips the rest. Returns the report's name. */
async function playSeedRate(tab, name) {
  await tab.tap("Your name", "textbox");
  await tab.frame.waitForFunction(() => document.activeElement.id === "typing");
  await tab.page.keyboard.insertText(name);
  await tab.tap("That's me");
  await tab.control(`${name}, class 7`).waitFor();
  await tab.waitFor("step 1, score 0, ready");

  await play(tab, /all be exactly the same/, "Readings: 0 of 3");
  await tab.waitFor(/^(?!.*gliding)/);
  const throwing = [await tab.middle(tab.control("Quadrat")), await tab.middle(tab.control("Your plot"))];
  const lift = await tab.drag(throwing);
  await lift();
  await countEars(tab);
  for (const taken of [1, 2]) {
    await tab.waitForText(`Readings: ${taken} of 3`);
    await tab.tap("Throw it again");
    await countEars(tab);
  }
  await tab.waitFor(/step 1 done, score \d+, ready/);
  await tab.screenshot("teacher-2-student");
  await play(tab, "Next", /step 2, .*ready/);
  await play(tab, "Skip", /step 3, .*ready/);
  await play(tab, "Skip", /step 4, .*ready/);
  await play(tab, /drink up the water/, "Try once more");
  await play(tab, /In their shade/, /step 4 done, .*ready/);
  await play(tab, "Next", /step 5, .*ready/);
  for (let step = 6; !(await tab.frame.title()).includes("finished"); step += 1) {
    await play(tab, "Skip", new RegExp(`(step ${step}|finished), .*ready`));
  }
  return tab.download(() => tab.tap("Save my report…"));
}

/** Drops a folder of the school's, as a file manager would. */
async function dropFolder(tab, name) {
  const session = await tab.page.context().newCDPSession(tab.page);
  const data = { items: [], files: [tab.school.path(name)], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 500, y: 300, data });
  }
}

test("a teacher's link is played by touch, and the folder of reports gives the table of marks", async (test) => {
  const school = await School.open(test);
  const teacher = await school.visit("?quality=low");
  await teacher.click(/^Teacher's desk/);
  await teacher.click("How much seed?");
  await teacher.waitFor("handing out seed-rate");
  await teacher.typeInto(teacher.control("Class number", "textbox"), "7");
  await teacher.waitForText("?lab=seed-rate&class=7");
  await teacher.screenshot("teacher-1-hand-out");
  const link = await teacher.copyLink(() => teacher.click("Copy the link"));
  assert.equal(link.href, `${school.site}?lab=seed-rate&class=7`);

  const name = "=cmd|<script>";
  const student = await school.visit(link.href, await school.newContext(TABLET));
  const report = await playSeedRate(student, name);
  const [, score] = (await student.frame.title()).match(/finished, score (\d+)/);
  assert.ok(Number(score) > 0);
  await student.page.close();

  fs.mkdirSync(school.path("7b/late"), { recursive: true });
  fs.renameSync(school.path(report), school.path("7b/late/report.html"));
  fs.copyFileSync(new URL("../../tests/released/report.html", import.meta.url), school.path("7b/report.html"));
  fs.writeFileSync(school.path("7b/damaged.html"), "<!doctype html>");
  await teacher.page.bringToFront();
  await dropFolder(teacher, "7b");
  await teacher.waitFor("marks of 3 reports, ready");
  for (const words of [name, "7b/late/report.html", /^Checked$/, "From an earlier version", "this is no report"]) {
    await teacher.waitForText(words);
  }
  await teacher.screenshot("teacher-3-marks");
  const marks = school.read(await teacher.download(() => teacher.click("Save the marks as .csv")));
  assert.match(marks, new RegExp(`^'=cmd\\|<script>,seed-rate,7,${score},.*,checked,7b/late/report.html,`, "m"));
  school.desktop("gradebook 7b --out desktop.csv");
  assert.equal(marks, school.read("desktop.csv"));

  await teacher.click("What the class got wrong");
  await teacher.waitForText("1 said: Its neighbours drink up the water");
  await teacher.screenshot("teacher-4-mistakes");
});

test("a copy of a lab is changed, outlives a reload, and gives a link and a plan of one page", async (test) => {
  const school = await School.open(test);
  const tab = await school.visit("?screen=teacher");
  await tab.click("Tree architect");
  await tab.waitFor("handing out tree-architect");
  await tab.click("Change a copy");
  await tab.typeInto(tab.control("Title", "textbox"), "Our <b>trees");
  await tab.waitForText("Every step can be won");
  await tab.screenshot("teacher-5-editor");

  await tab.reload();
  await tab.click("Open");
  await tab.waitFor("changing my-tree-architect*");
  await tab.click("Save and hand out");
  await tab.waitFor("handing out my-tree-architect");
  const link = await tab.copyLink(() => tab.click("Copy the link"));
  await tab.click("×");
  const plan = await tab.download(() => tab.click("Lesson plan"));

  const student = await school.visit(link.href, await school.newContext());
  await student.waitFor("Our <b>trees: step 1");
  await student.page.goto(pathToFileURL(school.path(plan)).href);
  assert.equal(await student.page.locator("h1").textContent(), "Our <b>trees");
  for (const format of ["A4", "Letter"]) {
    const pdf = await student.page.pdf({ format });
    assert.equal(pdf.toString("latin1").match(/\/Type \/Page\b/g).length, 1, format);
  }
});
