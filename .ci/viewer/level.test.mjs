// Making a level on the page: drawing, undoing, keeping and exporting it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { answer, downloaded, readout, testPage } from "./desk.mjs";
import { PROGRAMS, drag, settled } from "./drive.mjs";

/** @typedef {import("playwright-core").Page} Page */

const HILLS = { width: 65, height: 65, seed: 3, pipeline: [{ stage: "noise", frequency: 0.02, height_scale: 12 }] };

/**
 * @param {Page} page
 * @param {string} name
 */
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** @param {Page} page */
const titles = (page) =>
  page
    .locator("#stages > div > .stage > .head .title")
    .evaluateAll((all) => all.map((own) => own.firstChild?.textContent));

/** @param {Page} page */
async function jobOf(page) {
  await settled(page);
  return JSON.parse((await downloaded(page)).text);
}

/**
 * @param {Page} page
 * @param {string} selector
 */
async function middleOf(page, selector) {
  await settled(page);
  const { x, y, width, height } = (await page.locator(selector).first().boundingBox()) ?? assert.fail();
  return [x + width / 2, y + height / 2];
}

/**
 * @param {Page} page
 * @param {string} label
 * @param {string} text
 */
async function type(page, label, text) {
  await page.getByRole("textbox", { name: label, exact: true }).click();
  await page.keyboard.press("Control+a");
  await page.keyboard.type(`${text}\n`);
}

testPage("a level is drawn on glen, saved, and exported with the engine's heights", null, async ({ page, folder }) => {
  await page.getByRole("button", { name: /^Glen/ }).click();
  await settled(page);
  await type(page, "Size", "3 km");
  await page.getByText("cells of 2.93 m").waitFor();
  const strokes = {
    Mountain: [
      [560, 300],
      [610, 310],
    ],
    Lake: [[600, 420]],
    River: [
      [760, 250],
      [750, 290],
      [740, 345],
    ],
    Road: [
      [700, 400],
      [800, 420],
    ],
  };
  for (const [tool, pixels] of Object.entries(strokes)) {
    await settled(page);
    await press(page, tool);
    // Or the next stroke might land on the ground as it was before this one.
    const asked = page.waitForRequest("**/api/view");
    await drag(page, pixels);
    if (tool === "Mountain") await answer(page, "Allow steeper slopes?", "Allow 55°");
    await asked;
  }
  await settled(page);
  const drawn = ["Uplift", "Mountain", "Landscape", "Flatten", "Road", "Climate"];
  assert.deepEqual(await titles(page), drawn);

  await page.keyboard.press("Control+z");
  for (let count = 0; count < 3; count++) await press(page, "Undo");
  assert.deepEqual(await titles(page), ["Uplift", "Landscape", "Flatten", "Climate"]);
  await press(page, "Redo");
  for (let count = 0; count < 3; count++) await page.keyboard.press("Control+Shift+z");
  assert.deepEqual(await titles(page), drawn);

  await settled(page);
  await page.keyboard.press("Control+s");
  await type(page, "Save as", "level");
  await page.getByText("Saved level.json").waitFor();
  assert.deepEqual(readdirSync(folder), ["level.json"]);
  const { world, pipeline } = JSON.parse(readFileSync(join(folder, "level.json"), "utf8"));
  assert.deepEqual([world.size, pipeline[2].lakes.length, pipeline[2].rivers.length], [[3000, 3000], 2, 2]);

  await press(page, "Export…");
  await page.getByLabel("Unity").click();
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download zip")]);
  execFileSync("python3", ["-m", "zipfile", "--extract", await download.path(), "page"], { cwd: folder });
  const made = ["--job-file", "level.json", "--output-file", "glen.heightmap", "--export", "unity"];
  execFileSync(`${PROGRAMS}heightmap-engine`, made, { cwd: folder });
  const names = readdirSync(join(folder, "page"));
  assert.deepEqual(
    names,
    readdirSync(folder).filter((name) => name.startsWith("glen.")),
  );
  assert.ok(names.includes("glen.unity.heights.raw"), String(names));
  for (const name of names)
    assert.ok(readFileSync(join(folder, "page", name)).equals(readFileSync(join(folder, name))), name);
});

testPage("handles move, size, reshape and remove what is drawn, a step of undo each", HILLS, async ({ page }) => {
  await press(page, "Site");
  await drag(page, [
    [650, 330],
    [680, 330],
  ]);
  const circle = async () => (await jobOf(page)).pipeline[1].mask.circle;
  const first = await circle();
  await drag(page, [await middleOf(page, "#sketch .move"), [700, 340], [760, 340]]);
  const moved = await circle();
  assert.ok(parseFloat(moved.center[0]) > parseFloat(first.center[0]) + 10 && moved.radius === first.radius);
  const [x, y] = await middleOf(page, "#sketch .size");
  await drag(page, [
    [x, y],
    [x + 30, y],
  ]);
  assert.ok(parseFloat((await circle()).radius) > 1.5 * parseFloat(first.radius));
  await press(page, "Undo");
  await press(page, "Undo");
  assert.deepEqual(await circle(), first);

  await page.getByLabel("Remove circle").click();
  await settled(page);
  await page.getByLabel("Add…").selectOption("polygon");
  await settled(page);
  for (const pixel of [
    [600, 300],
    [750, 300],
    [750, 380],
    [600, 380],
  ])
    await drag(page, [pixel]);
  await page.keyboard.press("Enter");
  const count = async () => (await jobOf(page)).pipeline[1].mask.polygon.points.length;
  assert.equal(await count(), 4);
  await drag(page, [await middleOf(page, "#sketch .new"), [560, 340]]);
  assert.equal(await count(), 5);
  await page.locator("#sketch .point").first().click({ button: "right" });
  assert.equal(await count(), 4);
  await page.locator("#sketch .move").click();
  await page.keyboard.press("Delete");
  assert.deepEqual(await titles(page), ["Noise"]);
});

const COMMENTED = `// Mine\n${JSON.stringify({ ...HILLS, owner: { team: "maps" } })}`;
testPage("work survives a reload, and nothing is lost without a question", HILLS, async ({ page, folder, save }) => {
  const [seed, text] = [
    page.getByRole("textbox", { name: "Seed" }).first(),
    () => readFileSync(join(folder, "hills.json"), "utf8"),
  ];
  await seed.fill("77");
  await seed.press("Enter");
  const [question] = await Promise.all([
    page.waitForEvent("dialog").then((own) => own.accept().then(() => own.type())),
    page.reload(),
  ]);
  await settled(page);
  assert.deepEqual([question, await seed.inputValue()], ["beforeunload", "77"]);

  await press(page, "Presets");
  await page.getByRole("button", { name: /^Islet/ }).click();
  await answer(page, "Discard your changes?", "Cancel");
  await press(page, "Revert");
  await answer(page, "Discard your changes?", "Cancel");
  const changed = COMMENTED.replace('"seed":3', '"seed":4');
  save(changed);
  await answer(page, "hills.json has changed", "Keep mine");
  await press(page, "Save");
  await answer(page, "hills.json has changed", "Replace it");
  await answer(page, "Comments will be lost", "Cancel");
  assert.deepEqual([text(), await seed.inputValue()], [changed, "77"]);

  await press(page, "Save");
  await answer(page, "hills.json has changed", "Replace it");
  await answer(page, "Comments will be lost", "Save without them");
  await page.getByText("Saved hills.json").waitFor();
  assert.deepEqual([JSON.parse(text()).random_seed, JSON.parse(text()).owner], [77, { team: "maps" }]);
  await press(page, "Undo");
  assert.equal((await jobOf(page)).random_seed, 3);
});

const PLAIN = { ...HILLS, pipeline: [{ stage: "flatten", height: 1 }] };
testPage("a size is read with its unit or refused, and the scale bar is true", PLAIN, async ({ page }) => {
  for (const text of ["1,5 km", "3 miles", "-2", "0"]) {
    await type(page, "Size", text);
    await page.getByRole("alert").getByText(`found "${text}"`).waitFor();
  }
  await type(page, "Size", " 0.64KM");
  await page.getByText("cells of 10 m").waitFor();
  await settled(page);
  const [bar, [x, y]] = [page.locator("#scale-bar"), await middleOf(page, "#terrain")];
  const { width } = (await bar.boundingBox()) ?? assert.fail();
  const [left, right] = [await readout(page, x - width / 2, y), await readout(page, x + width / 2, y)];
  const share = Math.hypot(right.x - left.x, right.z - left.z) / parseFloat(await bar.innerText());
  assert.ok(Math.abs(share - 1) < 0.03, `the ground under the scale bar is ${share} times as long as it says`);
});

testPage(
  "stages are switched off and reordered",
  { ...HILLS, pipeline: [...HILLS.pipeline, "terrace", "smooth"] },
  async ({ page, heights }) => {
    const before = (await downloaded(page)).heights;
    await page.getByRole("switch").nth(1).click();
    assert.equal((await jobOf(page)).pipeline[1].enabled, false);
    assert.ok((await downloaded(page)).heights.equals(await heights()) && !before.equals(await heights()));
    await page.getByLabel("Run later").click();
    assert.deepEqual(await titles(page), ["Terrace", "Noise", "Smooth"]);
  },
);

testPage("an export shows its progress, and can be cancelled", HILLS, async ({ page, save }) => {
  const slow = {
    ...HILLS,
    width: 2000,
    height: 2000,
    pipeline: ["noise", { stage: "thermal_erosion", iteration_count: 10000 }],
  };
  save(slow);
  await page.getByRole("button", { name: "Thermal erosion" }).waitFor();
  await press(page, "Export…");
  await page.getByLabel("R16").click();
  await press(page, "Download zip");
  await page.waitForFunction(() => Object(document.getElementById("exports-progress")).value > 0);
  await Promise.all([
    page.waitForEvent("requestfailed", (own) => own.url().endsWith("/api/export")),
    press(page, "Cancel"),
  ]);
  await page.getByText("Cancelled.").waitFor();
});

for (const preset of ["mesas", "skirmish", "glen"]) {
  const viewport = { width: 760, height: 420 };
  testPage(
    `on ${preset}, each stage and mask that is offered starts valid`,
    { width: 129, height: 129, seed: 2, preset },
    async ({ page }) => {
      const tryEach = async (/** @type {import("playwright-core").Locator} */ menu) => {
        const names = await menu
          .locator("option:enabled")
          .evaluateAll((all) => all.map((own) => own.getAttribute("value") ?? ""));
        assert.ok(names.length > 8, String(names));
        // These ask for a file.
        for (const name of names.filter((own) => !["", "import", "image"].includes(own))) {
          await menu.selectOption(name);
          await page.waitForSelector("#status:not([data-state=working])");
          assert.ok(
            await page.getByRole("alert").isHidden(),
            `${name}: ${await page.locator("#error-text").textContent()}`,
          );
          await press(page, "Undo");
        }
      };
      await tryEach(page.getByLabel("Add a stage…").last());
      await page.getByLabel("Add a stage…").last().selectOption("terrace");
      await page.getByLabel("Add mask…").selectOption("mask");
      await tryEach(page.getByLabel("Add…"));
    },
    { viewport },
  );
}
