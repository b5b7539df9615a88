// What the tests of the page share: a browser, a job file, and ways to read the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { PROGRAMS, openViewer, settled, startBrowser } from "./drive.mjs";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {{ page: Page, folder: string, save: (job: object | string) => void, heights: () => Promise<Buffer> }} Desk */

const browser = await startBrowser();
const scratch = mkdtempSync(join(tmpdir(), "heightmap-view-"));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/**
 * A test of the page for a job file, which also fails on any word in the console.
 * @param {string} name
 * @param {object | null} job
 * @param {(desk: Desk) => Promise<void>} steps
 * @param {import("playwright-core").BrowserContextOptions} [options]
 */
export function testPage(name, job, steps, options) {
  test(name, async () => {
    const folder = mkdtempSync(join(scratch, "job-"));
    const save = (/** @type {object | string} */ own) =>
      writeFileSync(join(folder, "hills.json"), typeof own === "string" ? own : JSON.stringify(own));
    if (job) save(job);
    const { page, complaints, close } = await openViewer(browser, job ? ["hills.json"] : [], {
      ...options,
      cwd: folder,
    });
    /** @type {import("playwright-core").Request[]} */
    const views = [];
    page.on("requestfinished", (request) => request.url().endsWith("/api/view") && views.push(request));
    const heights = async () => {
      const body = (await (await views[views.length - 1].response())?.body()) ?? Buffer.alloc(0);
      const start = 4 + body.readUInt32LE(0);
      const { columns, rows } = JSON.parse(body.toString("utf8", 4, start));
      return body.subarray(start, start + 4 * columns * rows);
    };
    try {
      if (job) await settled(page);
      await steps({ page, folder, save, heights });
      assert.deepEqual(complaints, []);
    } finally {
      await close();
    }
  });
}

/**
 * The canvas alone, as a PNG.
 * @param {Page} page
 */
export async function picture(page) {
  await page.waitForSelector("#terrain[aria-busy=false]");
  const { x, y, width, height } = (await page.locator("#terrain").boundingBox()) ?? assert.fail();
  return page.screenshot({ clip: { x, y: y + 0.3 * height, width, height: 0.5 * height } });
}

/**
 * The share of the canvas's pixels in which each of red, green and blue is well above the other two.
 * @param {Page} page
 */
export async function hues(page) {
  return page.evaluate(
    async (png) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(png)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context?.drawImage(image, 0, 0);
      const bytes = context?.getImageData(0, 0, image.width, image.height).data ?? [];
      const counts = [0, 0, 0];
      for (let at = 0; at < bytes.length; at += 4) {
        for (const own of [0, 1, 2])
          counts[own] += Number(
            bytes[at + own] > 24 + Math.max(bytes[at + ((own + 1) % 3)], bytes[at + ((own + 2) % 3)]),
          );
      }
      return counts.map((count) => count / image.width / image.height);
    },
    [...(await picture(page))],
  );
}

/**
 * Does something that asks for new ground, and checks that the picture changes.
 * @param {Page} page
 * @param {() => unknown} action
 */
export async function redraws(page, action) {
  const before = await picture(page);
  await Promise.all([page.waitForResponse("**/api/view"), action()]);
  await settled(page);
  assert.ok(!before.equals(await picture(page)), `the picture is the same after ${action}`);
}

/**
 * The downloaded job's text, and the heights that the engine makes of it under another name.
 * @param {Page} page
 */
export async function downloaded(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download job").click()]);
  const path = join(mkdtempSync(join(scratch, "download-")), "renamed");
  await download.saveAs(`${path}.json`);
  execFileSync(`${PROGRAMS}heightmap-engine`, [
    "--job-file",
    `${path}.json`,
    "--output-file",
    `${path}.heightmap`,
    "--export",
    "f32",
  ]);
  return { text: readFileSync(`${path}.json`, "utf8"), heights: readFileSync(`${path}.f32`) };
}

/**
 * What the page says of the ground at a point, by name.
 * @param {Page} page
 * @param {number} x
 * @param {number} y
 */
export async function readout(page, x, y) {
  await page.mouse.move(x, y);
  const facts = await page
    .locator("#readout > span")
    .evaluateAll((spans) => spans.map((span) => [...span.childNodes].map((part) => part.textContent)));
  return Object.fromEntries(facts);
}

/**
 * With one pixel, it is a click.
 * @param {Page} page
 * @param {number[][]} pixels
 */
export async function drag(page, [[x, y], ...rest]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  for (const [x, y] of rest) await page.mouse.move(x, y, { steps: 2 });
  await page.mouse.up();
}

/**
 * @param {Page} page
 * @param {string} question
 * @param {string} button
 */
export function answer(page, question, button) {
  return page.getByRole("dialog", { name: question }).getByRole("button", { name: button }).click();
}
