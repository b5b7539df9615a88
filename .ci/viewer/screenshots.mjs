// Takes the manual's pictures in the viewer: screenshots.mjs TUTORIAL_JOB GLEN_JOB FOLDER

import { openViewer, settled, startBrowser } from "./drive.mjs";

const [tutorialJob, glenJob, folder] = process.argv.slice(2);
const browser = await startBrowser();

/**
 * @param {string} job
 * @param {{ width: number, height: number }} viewport
 * @param {(page: import("playwright-core").Page) => Promise<unknown>} steps
 */
async function look(job, viewport, steps) {
  const { page, close } = await openViewer(browser, [job], { viewport });
  try {
    await settled(page);
    await steps(page);
  } finally {
    await close();
  }
}

try {
  await look(tutorialJob, { width: 1440, height: 810 }, async (page) => {
    await page.mouse.move(900, 430);
    await page.mouse.wheel(0, -300);
    await page.mouse.move(901, 430);
    await settled(page);
    await page.screenshot({ path: `${folder}/viewer.jpg`, quality: 88 });
  });

  await look(glenJob, { width: 1548, height: 760 }, async (page) => {
    await page.getByRole("button", { name: "Walk" }).click();
    await page.mouse.click(1128, 293);
    await settled(page);
    await page.screenshot({
      path: `${folder}/walking.jpg`,
      quality: 76,
      clip: { x: 440, y: 60, width: 1100, height: 620 },
    });
  });

  await look("examples/alps.json", { width: 2148, height: 1080 }, async (page) => {
    await page.mouse.move(1200, 600);
    await page.mouse.down();
    await page.mouse.move(1280, 430);
    await page.mouse.up();
    await settled(page);
    await page.mouse.move(1235, 420);
    await page.mouse.wheel(0, -570);
    await settled(page);
    const clip = { x: 430, y: 56, width: 1650, height: 684 };
    await page.screenshot({ path: `${folder}/front.jpg`, quality: 90, clip });
  });
} finally {
  await browser.close();
}
