// A tablet, either way up.

import assert from "node:assert/strict";
import { test } from "node:test";

import { School, until } from "./browser.js";

const tablet = (width, height) => ({ viewport: { width, height }, hasTouch: true, isMobile: true });

/** Where the eye is and what it looks at, read from the link to the view. */
async function view(tab) {
  const link = await tab.copyLink(() => tab.tap("Copy link"));
  await tab.tap("×");
  const [x, y, z, toX, toY, toZ] = link.searchParams.get("view").split("_").map(Number);
  return { x, y, z, bearing: Math.atan2(toX - x, z - toZ), distance: Math.hypot(toX - x, toY - y, toZ - z) };
}

async function swipe(tab, ...fingers) {
  const lift = await tab.drag(...fingers);
  await tab.page.waitForTimeout(1000);
  await lift();
}

/** No button is too small for a finger, and none in the top bar is cut off or lies on another. */
async function checkButtons(tab) {
  const boxes = await tab.page
    .getByRole("button")
    .evaluateAll((buttons) =>
      buttons.map((button) => ({ name: button.ariaLabel, ...button.getBoundingClientRect().toJSON() })),
    );
  assert.ok(boxes.length > 5);
  assert.deepEqual(
    boxes.filter(({ width, height }) => Math.min(width, height) < 28 || height < 39),
    [],
  );
  assert.deepEqual(
    boxes.filter(({ left, right }) => left < 0 || right > tab.page.viewportSize().width),
    [],
  );
  const bar = boxes.filter(({ top }) => top < 20).sort((a, b) => a.left - b.left);
  assert.deepEqual(
    bar.filter(({ left }, index) => index > 0 && left < bar[index - 1].right),
    [],
  );
}

test("fingers turn and zoom the field, and walk into it", async (test) => {
  const school = await School.open(test, tablet(1024, 600));
  const tab = await school.visit("?scenario=wheat&at=100&quality=low");
  await checkButtons(tab);
  await tab.screenshot("touch-1-field");
  const first = await view(tab);
  await swipe(tab, [
    [600, 250],
    [750, 250],
  ]);
  const turned = await view(tab);
  assert.ok(Math.abs(turned.bearing - first.bearing) > 0.3);
  await swipe(
    tab,
    [
      [600, 250],
      [500, 250],
    ],
    [
      [680, 250],
      [780, 250],
    ],
  );
  assert.ok((await view(tab)).distance < 0.8 * turned.distance);

  await tab.tap("Walk");
  await tab.waitFor(/Walk(?!, gliding)/);
  const start = await view(tab);
  const [x, y] = await tab.middle(tab.control("Move", "slider"));
  // One thumb walks while the other looks.
  const lift = await tab.drag(
    [
      [x, y],
      [x, y - 60],
    ],
    [
      [700, 200],
      [650, 200],
    ],
  );
  await tab.screenshot("touch-2-walking");
  await lift();
  const end = await view(tab);
  assert.ok(end.z < start.z - 0.3 && end.y === start.y, JSON.stringify([start, end]));
  assert.ok(end.bearing < start.bearing - 0.1);
  const [liftX, liftY] = await tab.middle(tab.control("Rise", "slider"));
  await swipe(tab, [
    [liftX, liftY],
    [liftX, liftY + 50],
  ]);
  assert.ok((await view(tab)).y < 0.8 * start.y);

  await tab.tap("Beetle");
  await until("a beetle's height", async () => (await view(tab)).y < 0.1);
  await tab.tap("Back to start");
  await tab.waitFor(/Walk(?!, gliding).*standing/);
  assert.deepEqual(await view(tab), start);
});

test("an upright tablet fits each screen, and types with its own keyboard", async (test) => {
  const school = await School.open(test, tablet(600, 960));
  const tab = await school.visit("?lab=plant-clock&class=2");
  await checkButtons(tab);
  await tab.tap("Your name", "textbox");
  assert.equal(await tab.page.evaluate(() => document.activeElement.id), "typing", "the keyboard rises at once");
  // Such a keyboard sends no keys: it composes a word, and then corrects it.
  const keyboard = await tab.page.context().newCDPSession(tab.page);
  await keyboard.send("Input.imeSetComposition", { text: "Zoo", selectionStart: 3, selectionEnd: 3 });
  await keyboard.send("Input.insertText", { text: "Zoë" });
  await until("the name", async () => (await tab.control("Your name", "textbox").textContent()) === "Zoë");
  await tab.tap("That's me");
  await tab.tap("Menu");
  await tab.control("Zoë, class 2").waitFor();
  await tab.tap("Menu");
  await tab.tap(/^1 /);
  await tab.control("Day", "slider").waitFor();
  await tab.screenshot("touch-3-upright-lab");

  await tab.tap("⏴ Labs");
  await tab.control("⏴ Back").waitFor();
  await tab.screenshot("touch-4-upright-labs");
  await tab.page.goto(`${school.site}?scenario=rice&at=60&quality=low`);
  await tab.ready();
  await tab.tap("Panels ⏷");
  await tab.tap(/^Charts/);
  await tab.control("Charts").waitFor({ state: "detached" });
  await checkButtons(tab);
  await tab.screenshot("touch-5-upright-charts");
});
