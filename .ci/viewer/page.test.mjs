// The page in a real browser, against the release build.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { PROGRAMS, drag, hues, picture, settled } from "./drive.mjs";
import { answer, downloaded, readout, redraws, testPage } from "./desk.mjs";

const HILLS = { width: 97, height: 65, seed: 3, pipeline: [{ stage: "noise", frequency: 0.02, height_scale: 12 }] };

testPage("the terrain is drawn, and a saved edit changes it", HILLS, async ({ page, save, folder }) => {
  const [, land, sea] = await hues(page);
  assert.ok(land > 0.05 && sea > 0.05, `land ${land}, sea ${sea}`);
  await redraws(page, () => save({ ...HILLS, pipeline: [...HILLS.pipeline, { stage: "remap", min: 1, max: 20 }] }));
  assert.equal((await hues(page))[2], 0);
  assert.deepEqual(readdirSync(folder), ["hills.json"]);
});

testPage(
  "a wall casts a shadow across level ground",
  {
    ...HILLS,
    pipeline: [
      { stage: "flatten", height: 1 },
      { stage: "flatten", height: 25, mask: { rectangle: { from: ["0%", "0%"], to: ["4%", "100%"] } } },
    ],
  },
  async ({ page }) => {
    await page.getByLabel("Light and scale").click();
    const pixelWith = async (/** @type {string} */ direction) => {
      await page.getByLabel("Sun direction").fill(direction);
      await settled(page);
      return page.screenshot({ clip: { x: 560, y: 330, width: 1, height: 1 } });
    };
    // Level ground faces each of these suns alike, and only the wall in the west can shade it.
    const [east, south, west] = [await pixelWith("90"), await pixelWith("160"), await pixelWith("270")];
    assert.deepEqual(east, south);
    assert.notDeepEqual(east, west);
  },
);

testPage(
  "a moved slider changes a preset, and the downloaded job gives the same heights",
  { width: 385, height: 193, preset: "alps" },
  async ({ page, heights }) => {
    const original = await downloaded(page);
    const { x, y, width, height } = (await page.getByRole("slider", { name: "Depth" }).boundingBox()) ?? assert.fail();
    await redraws(page, async () => {
      await page.mouse.move(x + 0.6 * width, y + height / 2);
      await page.mouse.down();
      await page.mouse.move(x + 0.2 * width, y + height / 2, { steps: 4 });
      await page.mouse.up();
    });
    const changed = await downloaded(page);
    assert.equal(
      JSON.parse(changed.text).pipeline[4].depth,
      Number(await page.getByRole("textbox", { name: "Depth" }).inputValue()),
    );
    assert.ok(changed.heights.equals(await heights()) && !changed.heights.equals(original.heights));
    await page.getByText("Copy job").click();
    await page.getByText("Copied").waitFor();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), changed.text);

    await redraws(page, () => page.getByLabel("Show the ground after this stage").nth(3).click());
    const early = await downloaded(page);
    assert.ok(JSON.parse(early.text).pipeline.length === 4 && early.heights.equals(await heights()));
    await page.getByLabel("Show the ground after this stage").nth(3).click();
    await page.getByText("Revert").click();
    await redraws(page, () => answer(page, "Discard your changes?", "Discard"));
    assert.ok(original.heights.equals(await heights()));
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

testPage("an error is shown with its line or key, and the last good terrain stays", HILLS, async ({ page, save }) => {
  const [good, alert] = [await picture(page), page.getByRole("alert")];
  const { text } = await downloaded(page);
  for (const [broken, words] of [
    ['{\n"width": 9,\n"height" 9}', "line 3"],
    [{ ...HILLS, pipeline: [{ stage: "noise", octaves: 99 }] }, "pipeline[0].octaves"],
  ]) {
    save(broken);
    await alert.getByText(String(words)).waitFor();
    assert.ok(good.equals(await picture(page)));
  }
  await redraws(page, () => save({ ...HILLS, seed: 4 }));
  assert.ok(await alert.isHidden());
  await redraws(page, () => save(HILLS));

  const octaves = page.getByRole("textbox", { name: "Octaves" });
  await octaves.fill("many");
  await octaves.press("Enter");
  await alert.getByText('pipeline[0].octaves: found "many"').waitFor();
  assert.equal(await octaves.getAttribute("aria-invalid"), "true");
  assert.equal((await downloaded(page)).text, text);
  await octaves.fill("2");
  await redraws(page, () => octaves.press("Enter"));
  assert.ok(await alert.isHidden());
});

testPage("a newer save cancels the work on an older one", HILLS, async ({ page, save, heights }) => {
  const first = (await downloaded(page)).heights;
  await Promise.all([
    page.waitForRequest("**/api/view"),
    save({
      ...HILLS,
      width: 2000,
      height: 2000,
      pipeline: ["noise", { stage: "thermal_erosion", iteration_count: 10000 }],
    }),
  ]);
  await Promise.all([
    page.waitForEvent("requestfailed", (request) => request.url().endsWith("/api/view")),
    save(HILLS),
  ]);
  await settled(page);
  assert.ok(first.equals(await heights()));
  assert.equal(await page.evaluate(async () => (await fetch("api/progress")).json()), null);
});

const SLOPE = {
  width: 65,
  height: 65,
  seed: 1,
  world: { origin: [5e9, 0], size: [640, 640] },
  pipeline: [
    { stage: "noise", frequency: 0.002, octaves: 2, height_scale: 50 },
    {
      stage: "curve",
      points: [
        [-50, 10],
        [50, 110],
      ],
    },
  ],
};
testPage(
  "the pointer tells the place and the height, and zooming in loads finer ground",
  SLOPE,
  async ({ page, folder }) => {
    const check = async (/** @type {number} */ tolerance) => {
      const { x, z, Height } = await readout(page, 700, 340);
      const sampled = execFileSync(`${PROGRAMS}heightmap-engine`, [
        "sample",
        "--job-file",
        join(folder, "hills.json"),
        x,
        z,
      ]);
      assert.ok(Math.abs(Number(sampled) - Number(Height)) < tolerance, `${Height} is not ${sampled}`);
      return [Number(x), Number(z)];
    };
    const far = await check(0.5);
    await page.mouse.wheel(0, -1200);
    await page.locator("#status").getByText("close-up").waitFor();
    await settled(page);
    await page.mouse.move(701, 340);
    const near = await check(0.05);
    assert.ok(Math.hypot(near[0] - far[0], near[1] - far[1]) < 5, "the ground under the pointer stays there");

    await page.getByLabel("Light and scale").click();
    await page.getByLabel("Finer than the job's cells").uncheck();
    await settled(page);
    assert.match(await page.locator("#status").innerText(), /cells of 10 m/);
  },
);

testPage(
  "mouse, keys and touch each orbit, pan and zoom",
  { ...HILLS, pipeline: ["fault_lines"] },
  async ({ page }) => {
    await page.locator("#terrain").press("0");
    const home = await picture(page);
    const dragWith = async (/** @type {"left" | "right"} */ button) => {
      await page.mouse.move(650, 320);
      await page.mouse.down({ button });
      await page.mouse.move(720, 340);
      await page.mouse.up({ button });
    };
    const session = await page.context().newCDPSession(page);
    const touch = async (/** @type {number[]} */ from, /** @type {number[]} */ to) => {
      for (const [type, xs] of /** @type {const} */ ([
        ["touchStart", from],
        ["touchMove", to],
        ["touchEnd", []],
      ])) {
        await session.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y: 320, id })) });
      }
    };
    const moves = [
      ...[
        () => dragWith("left"),
        () => dragWith("right"),
        () => page.mouse.wheel(0, -200).then(() => page.mouse.move(0, 0)),
      ],
      ...["Shift+ArrowLeft", "ArrowUp", "+"].map((key) => () => page.keyboard.press(key)),
      ...[() => touch([600], [700]), () => touch([600, 700], [650, 750]), () => touch([640, 700], [600, 740])],
    ];
    const pictures = new Set([home.toString("hex")]);
    for (const move of moves) {
      await move();
      pictures.add((await picture(page)).toString("hex"));
      await page.keyboard.press("0");
    }
    assert.equal(pictures.size, 1 + moves.length);
    assert.ok(home.equals(await picture(page)));
  },
  { hasTouch: true },
);

const SKIRMISH = {
  width: 96,
  height: 96,
  seed: 1,
  preset: "skirmish",
  pipeline: [
    { stage: "terrace", enabled: false },
    { stage: "flatten", mask: { circle: { radius: "30%" } } },
    "climate",
  ],
};
testPage("each overlay is drawn and read, and the starts are marked", SKIRMISH, async ({ page }) => {
  assert.deepEqual(await page.locator("#pins div").allInnerTexts(), ["1", "2", "3", "4"]);
  for (const [name, value] of Object.entries({
    Layers: /^(Water|Land|\w+Mountain)$/,
    Slope: /^\d+°$/,
    Flow: /^[\d,.]+ cells$/,
    Temperature: /^-?\d+ °C$/,
    Rain: /^[\d,]+ mm$/,
    Biomes: /^(Sea|Grassland|Shrubland|Temperate \w+)$/,
    Mask: /^1.00$/,
  })) {
    await redraws(page, () => page.getByRole("button", { name, exact: true }).click());
    assert.match((await readout(page, 674, 300))[name], value);
  }
  assert.ok((await hues(page))[0] > 0.03, "the mask is red");
});

testPage("drawn rivers and lakes have controls", { width: 129, height: 129, preset: "glen" }, async ({ page }) => {
  const width = page.locator('[id="pipeline[1].rivers[0].width"]');
  assert.equal(await width.inputValue(), "0.6%");
  assert.equal(await page.locator('[id="pipeline[1].lakes[0].level"]').count(), 1);
});

testPage(
  "every key of every stage has a control",
  HILLS,
  async ({ page, save }) => {
    const schema = JSON.parse(execFileSync(`${PROGRAMS}heightmap-engine`, ["schema"], { encoding: "utf8" }));
    for (const { properties } of schema.definitions.stage.oneOf.filter(
      (/** @type {object} */ form) => "properties" in form,
    )) {
      await page.getByLabel("Add a stage…").last().selectOption(properties.stage.const);
      if (properties.stage.const === "import") {
        await page.getByRole("textbox", { name: "Which file?" }).fill("missing.png");
        await answer(page, "Which file?", "Import");
        await page.getByRole("button", { name: "Import missing" }).waitFor();
      }
      await page.waitForSelector("#status:not([data-state=working])");
      const card = page.locator("#stages > div > .stage").nth(1);
      const offered = await card.evaluate((own) =>
        [...own.querySelectorAll("[id], option")].map((part) => part.id || part.getAttribute("value")),
      );
      for (const key of Object.keys(properties).filter((own) => own !== "stage")) {
        assert.ok(
          offered.some((name) => name === key || name?.startsWith(`pipeline[1].${key}`)),
          `${properties.stage.const} lacks ${key}`,
        );
      }
      await card.getByLabel("Remove this stage").last().click();
    }

    await settled(page);
    await page.getByRole("button", { name: "Noise" }).click();
    await page.getByLabel("Add mask…").selectOption("mask");
    await settled(page);
    await redraws(page, () => page.getByLabel("Add…").selectOption("circle"));
    await page.keyboard.press("Escape");
    await page.getByLabel("Center 1").fill("20%");
    await redraws(page, () => page.getByLabel("Center 1").press("Enter"));
    assert.deepEqual(JSON.parse((await downloaded(page)).text).pipeline[0].mask, {
      circle: { center: ["20%", "50%"], radius: "12%", falloff: "6%" },
    });
    save({ ...HILLS, width: 1, height: 1 });
    await redraws(page, () => answer(page, "hills.json has changed", "Take the file"));

    await redraws(page, () => save({ ...HILLS, pipeline: [{ stage: "climate", latitude: 20 }, "noise"] }));
    await page.getByLabel("Latitude").fill("80, 0");
    await redraws(page, () => page.getByLabel("Latitude").press("Enter"));
    assert.deepEqual(JSON.parse((await downloaded(page)).text).pipeline[0].latitude, [80, 0]);

    // The items of a default list differ from each other, and from an item's own defaults.
    save({ ...HILLS, pipeline: ["biomes"] });
    await redraws(page, () => answer(page, "hills.json has changed", "Take the file"));
    const shown = await page
      .getByRole("textbox", { name: "Amplitude" })
      .evaluateAll((all) => all.map((own) => Number(Object(own).value)));
    assert.ok(shown.length > 1 && new Set(shown).size === shown.length, String(shown));
  },
  { viewport: { width: 760, height: 420 } },
);

const MARKUP = "<img src=x onerror=alert(1)>";
testPage("text from a job stays text", { ...HILLS, job_id: MARKUP, [MARKUP]: 1 }, async ({ page, save }) => {
  assert.equal(await page.getByRole("heading", { level: 1 }).innerText(), MARKUP);
  await page.locator("#warnings").getByText(MARKUP).waitFor();
  save({ ...HILLS, pipeline: [{ stage: "template", script: `# <p>${MARKUP}\nAdd 1m` }] });
  assert.match(await page.getByLabel("Script", { exact: true }).inputValue(), /<img/);
  save({ ...HILLS, pipeline: [MARKUP] });
  await page.getByRole("alert").getByText(MARKUP).waitFor();
  assert.equal(await page.locator("img").count(), 1);
});

testPage(
  "a seed is picked from a sheet, and none is rounded",
  { ...HILLS, seed: "18446744073709551600" },
  async ({ page, heights }) => {
    await page.getByLabel("Pick from a dozen seeds").click();
    await page.waitForSelector("#gallery-cards[aria-busy=false]");
    const pictures = await page
      .locator("#gallery canvas")
      .evaluateAll((all) => all.map((own) => /** @type {HTMLCanvasElement} */ (own).toDataURL()));
    assert.equal(new Set(pictures).size, 12);
    await Promise.all([page.waitForResponse("**/api/view"), page.getByText("Seed 18446744073709551607").click()]);
    await settled(page);
    const picked = await downloaded(page);
    assert.match(picked.text, /"random_seed": 18446744073709551607,/);
    assert.ok(picked.heights.equals(await heights()));
  },
);

testPage(
  "on a phone, with no file, a planet is picked from the presets and drawn as a globe",
  null,
  async ({ page }) => {
    await page.getByRole("button", { name: "Planet" }).click();
    await settled(page);
    const [, land, sea] = await hues(page);
    assert.ok(land > 0.03 && sea > 0.1, `land ${land}, sea ${sea}`);
    const { Latitude, Longitude } = await readout(page, 195, 208);
    assert.ok(
      Math.abs(parseFloat(Latitude) - 17.2) < 1 && Math.abs(parseFloat(Longitude)) < 1,
      `${Latitude} ${Longitude}`,
    );
    assert.equal((await page.getByLabel("Cells").locator("option").allInnerTexts())[1], "257 × 129");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
    assert.ok(((await page.getByText("Download job").boundingBox())?.y ?? 999) < 780);
  },
  { viewport: { width: 390, height: 800 } },
);

testPage(
  "WebGL's least texture size is enough, and a shader's error is shown",
  { width: 2049, height: 2049, preset: "planet" },
  async ({ page }) => {
    await page.addInitScript(() => {
      const { texImage2D } = WebGL2RenderingContext.prototype;
      Object(WebGL2RenderingContext.prototype).texImage2D = function (/** @type {any[]} */ ...all) {
        if (Math.max(all[3], all[4]) > 2048) console.error("too large");
        Reflect.apply(texImage2D, this, all);
      };
    });
    await page.reload();
    await settled(page);
    await page.route("**/globe.frag.glsl", (route) => route.fulfill({ body: "void main() { nonsense; }" }));
    await page.reload();
    await page.getByRole("alert").getByText("nonsense").waitFor();
    await page.waitForSelector("#status[data-state=failed]");
  },
  { viewport: { width: 760, height: 420 } },
);

testPage(
  "the zoom goes from all of earthlike to its ground, with no hole, and one can walk there",
  { width: 513, height: 513, seed: 2, preset: "earthlike" },
  async ({ page }) => {
    // Whatever is not ground is then pure red.
    await page.route("**/backdrop.frag.glsl", (route) =>
      route.fulfill({ body: "out vec4 pixel; void main() { pixel = vec4(1, 0, 0, 1); }" }),
    );
    await page.reload();
    await settled(page);
    assert.match(await page.locator("#exaggeration").innerText(), /^Heights × \d\d/);
    assert.ok((await hues(page, 200))[0] > 0.01);
    await page.getByRole("button", { name: "Relief" }).click();
    await settled(page);
    await page.mouse.move(570, 215);
    for (let step = 0; step < 4; step++) {
      await Promise.all([page.waitForResponse("**/api/chunks"), page.mouse.wheel(0, -1900)]);
      assert.equal((await hues(page, 200))[0], 0, "while chunks load");
      await settled(page);
      assert.equal((await hues(page, 200))[0], 0);
    }
    assert.match(await page.locator("#status").innerText(), /cells of 0.48 m/);
    assert.ok(await page.locator("#exaggeration").isHidden());

    await page.getByRole("button", { name: "Walk" }).click();
    await drag(page, [[570, 215]]);
    await page.getByText("Escape leaves").waitFor();
    const before = await readout(page, 570, 330);
    await page.keyboard.down("w");
    for (let now = before; Math.hypot(now.x - before.x, now.z - before.z) < 2;) now = await readout(page, 570, 330);
    await page.keyboard.up("w");
    await page.keyboard.press("Escape");
    await page.locator("#scale").waitFor();
  },
  { viewport: { width: 760, height: 420 } },
);
