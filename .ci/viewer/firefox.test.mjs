// The page in Debian's Firefox, whose WebGL is stricter than Chromium's. Playwright drives only its own build of that.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { launch } from "puppeteer-core";
import { huesOfPicture, settled, startViewer } from "./drive.mjs";

test("Firefox draws a map from above and from eye level, and a planet", async (context) => {
  const { server, address } = await startViewer([]);
  context.after(() => server.kill());
  const browser = await launch({
    browser: "firefox",
    executablePath: execFileSync("sh", ["-c", "command -v firefox-esr"], { encoding: "utf8" }).trim(),
    headless: false,
    // With few pixels, since the processor draws them.
    defaultViewport: { width: 1000, height: 640, deviceScaleFactor: 0.25 },
    extraPrefsFirefox: { "webgl.force-enabled": true, "webgl.default-antialias": false },
  });
  context.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(400_000);
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error)));

  const press = (/** @type {string} */ name) => page.locator(`button::-p-text(${name})`).click();
  const assertShows = async (/** @type {string} */ what, leastGreen = 0.03, leastBlue = 0.03) => {
    await settled(page);
    const png = [...(await page.screenshot({ clip: { x: 450, y: 100, width: 500, height: 450 } }))];
    const [, green, blue] = await page.evaluate(huesOfPicture, { png, margin: 16 });
    assert.ok(green >= leastGreen && blue >= leastBlue, `${what}: green ${green}, blue ${blue}`);
  };
  await page.goto(address);
  await press("Islet");
  await assertShows("from above");
  await press("Walk");
  await page.mouse.click(700, 330);
  await page.waitForSelector("#scale", { hidden: true });
  await assertShows("a wood, from eye level", 0.6, 0);
  await press("Presets");
  await press("Planet");
  await assertShows("a planet");
  assert.deepEqual(complaints, []);
});
