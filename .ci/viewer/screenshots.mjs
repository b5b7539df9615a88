// Takes the manual's pictures in the viewer: screenshots.mjs TUTORIAL_JOB FOLDER

import { openViewer, settled, startBrowser } from "./drive.mjs";

const [tutorialJob, folder] = process.argv.slice(2);
const browser = await startBrowser();

/**
 * @param {string} job
 * @param {{ width: number, height: number }} viewport
 * @param {(page: import("playwright-core").Page) => Promise<unknown>} steps
 */
async function look(job, viewport, steps, deviceScaleFactor = 1) {
  const { page, close } = await openViewer(browser, [job], { viewport, deviceScaleFactor });
  try {
    await settled(page);
    await steps(page);
  } finally {
    await close();
  }
}

try {
  await look(tutorialJob, { width: 1440, height: 810 }, async (page) => {
    await page.mouse.move(1050, 290);
    await page.mouse.wheel(0, -720);
    await page.mouse.move(1051, 290);
    await settled(page);
    await page.screenshot({ path: `${folder}/viewer.jpg`, quality: 88 });
  });

  await look(tutorialJob, { width: 1548, height: 760 }, async (page) => {
    await page.getByRole("button", { name: "Walk" }).click();
    await page.mouse.click(1128, 293);
    await settled(page);
    await page.screenshot({
      path: `${folder}/walking.jpg`,
      quality: 76,
      clip: { x: 440, y: 60, width: 1100, height: 620 },
    });
  });

  const front = async (/** @type {import("playwright-core").Page} */ page) => {
    await page.getByRole("button", { name: "Light and scale" }).click();
    await page.getByLabel("Sun direction").fill("25");
    await page.getByRole("button", { name: "Light and scale" }).click();
    await page.mouse.move(840, 384);
    await page.mouse.down();
    await page.mouse.move(400, 316);
    await page.mouse.up();
    await page.mouse.move(870, 290);
    await page.mouse.wheel(0, -1020);
    await settled(page);
    await page.screenshot({
      path: `${folder}/front.jpg`,
      quality: 86,
      clip: { x: 430, y: 50, width: 970, height: 470 },
    });
  };
  await look("examples/highlands.json", { width: 1400, height: 640 }, front, 1.7);
} finally {
  await browser.close();
}
