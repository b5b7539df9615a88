// What the tests of the page share: a browser, a job file, and ways to read the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { PROGRAMS, openViewer, picture, settled, startBrowser } from "./drive.mjs";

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
    } catch (error) {
      const state = page.locator("#stage");
      const [words, busy] = [await state.innerText(), await state.locator("[aria-busy=true]").count()];
      throw new Error(`the page says ${JSON.stringify([words, ...complaints])}; ${busy} parts are busy`, {
        cause: error,
      });
    } finally {
      await close();
    }
  });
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
 * @param {Page} page
 * @param {string} question
 * @param {string} button
 */
export function answer(page, question, button) {
  return page.getByRole("dialog", { name: question }).getByRole("button", { name: button }).click();
}
