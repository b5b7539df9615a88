// Takes the manual's picture of the viewer: screenshot.mjs JOB PICTURE.jpg

import { openViewer, settled, startBrowser } from "./drive.mjs";

const [job, path] = process.argv.slice(2);
const browser = await startBrowser();
const { page, close } = await openViewer(browser, [job], { viewport: { width: 1440, height: 810 } });
try {
  await settled(page);
  await page.mouse.move(900, 390);
  await page.mouse.wheel(0, -330);
  await page.mouse.move(901, 390);
  await settled(page);
  await page.screenshot({ path, quality: 88 });
} finally {
  await close();
  await browser.close();
}
