// Starts the real program and a headless Chromium, and looks at the page as a user would.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

export const PROGRAMS = fileURLToPath(new URL("../../target/release/", import.meta.url));

export function startBrowser() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  // The first two draw WebGL on the processor. The rest keep the browser off the network.
  const args = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--disable-component-update",
  ];
  return chromium.launch({ executablePath, args: [...args, "--disable-background-networking", "--disable-sync"] });
}

/**
 * @param {string[]} viewerArguments
 * @param {string} [cwd]
 */
export async function startViewer(viewerArguments, cwd) {
  const server = spawn(`${PROGRAMS}heightmap-view`, [...viewerArguments, "--no-open"], {
    cwd,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines = createInterface(server.stdout);
  const [address] = await Promise.race([once(lines, "line"), once(lines, "close")]);
  return { server, address: String(address) };
}

/**
 * @param {import("playwright-core").Browser} browser
 * @param {string[]} viewerArguments
 * @param {import("playwright-core").BrowserContextOptions & { cwd?: string }} [options]
 */
export async function openViewer(browser, viewerArguments, { cwd, ...options } = {}) {
  const { server, address } = await startViewer(viewerArguments, cwd);
  const context = await browser.newContext({ viewport: { width: 1000, height: 640 }, ...options });
  // A drawn mountain gets a random seed, and each run is to have the same ground.
  await context.addInitScript(() => {
    let state = 1;
    Math.random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  });
  const page = await context.newPage();
  page.setDefaultTimeout(400_000);

  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error.stack)));
  page.on(
    "request",
    (request) => request.url().includes(new URL(address).host) || complaints.push(`it asked for ${request.url()}`),
  );
  const close = async () => {
    await context.close();
    server.kill();
  };
  await page.goto(address).catch((error) => close().then(() => Promise.reject(error)));
  return { page, complaints, close };
}

/**
 * Waits until the sharp ground, and all that lies about the camera, is on the screen.
 * @param {{ waitForSelector: (selector: string) => Promise<unknown> }} page
 */
export async function settled(page) {
  await page.waitForSelector("#stage:has(#status[data-state=ready]) #view[aria-busy=false] #terrain[aria-busy=false]");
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
 * Runs in a browser. The share of the pixels in which each of red, green and blue is well above the other two.
 * @param {{ png: number[], margin: number }} given
 */
export async function huesOfPicture({ png, margin }) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(png)]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context?.drawImage(image, 0, 0);
  const bytes = context?.getImageData(0, 0, image.width, image.height).data ?? [];
  const counts = [0, 0, 0];
  for (let at = 0; at < bytes.length; at += 4) {
    for (const own of [0, 1, 2]) {
      const others = Math.max(bytes[at + ((own + 1) % 3)], bytes[at + ((own + 2) % 3)]);
      counts[own] += Number(bytes[at + own] > margin + others);
    }
  }
  return counts.map((count) => count / image.width / image.height);
}

/**
 * @param {Page} page
 * @param {number} [margin]
 */
export async function hues(page, margin = 24) {
  return page.evaluate(huesOfPicture, { png: [...(await picture(page))], margin });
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
