// Starts the real program and a headless Chromium, and looks at the page as a user would.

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
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);

  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error.stack)));
  page.on("request", (request) => request.url().includes(new URL(address).host) || complaints.push(`it asked for ${request.url()}`));
  const close = async () => {
    await context.close();
    server.kill();
  };
  await page.goto(address).catch((error) => close().then(() => Promise.reject(error)));
  return { page, complaints, close };
}

/**
 * Waits until the sharp ground, and all that lies about the camera, is on the screen.
 * @param {Page} page
 */
export async function settled(page) {
  await page.waitForSelector("#stage:has(#status[data-state=ready]) #view[aria-busy=false] #terrain[aria-busy=false]");
}
