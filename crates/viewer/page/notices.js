// What the page says about its work: the status, an error, and warnings.

import * as api from "./api.js";
import { byId, element } from "./dom.js";

const MILLISECONDS_BETWEEN_PROGRESS = 300;
const MILLISECONDS_TO_READ = 4000;
export const LOST = "heightmap-view does not answer";
const [status, text] = [byId("status"), byId("status-text")];
let [stopWatching, timer] = [() => {}, 0];

/**
 * Keeps a bar at the progress of the server's work, until the function that it gives is called.
 * @param {HTMLProgressElement} bar
 * @param {boolean} isOfExport
 */
export function watchProgress(bar, isOfExport) {
  let isStopped = false;
  const ask = async () => {
    // A server that is gone shows in the work itself.
    const progress = await api.progress(isOfExport).catch(() => null);
    if (!isStopped && progress) bar.value = progress.share;
  };
  const interval = window.setInterval(ask, MILLISECONDS_BETWEEN_PROGRESS);
  return () => {
    clearInterval(interval);
    [isStopped, bar.value] = [true, 0];
  };
}

/** @param {string} words They go away by themselves. */
export function confirm(words) {
  Object.assign(byId("confirmation"), { textContent: words, hidden: false });
  clearTimeout(timer);
  timer = window.setTimeout(() => (byId("confirmation").hidden = true), MILLISECONDS_TO_READ);
}

/** @param {string} description Of what is on the screen. */
export function describe(description) {
  text.textContent = description;
  status.hidden = false;
}

/** @param {"working" | "ready" | "failed"} state */
export function setState(state) {
  status.dataset.state = state;
  stopWatching();
  if (state !== "working") return;
  if (status.hidden) describe("Making the terrain…");
  stopWatching = watchProgress(byId("progress", HTMLProgressElement), false);
}

/**
 * @param {string} title
 * @param {unknown} error
 */
export function showError(title, error) {
  const isLost = error instanceof TypeError;
  byId("error-title").textContent = isLost ? LOST : title;
  byId("error-text").textContent = isLost
    ? "Start it again, and open the address that it prints."
    : String(Object(error).message);
  byId("error").hidden = false;
}

/** @param {string} [title] Only an error with this one. */
export function hideError(title) {
  if (!title || title === byId("error-title").textContent) byId("error").hidden = true;
}

/** @param {string} key A path such as `pipeline[2].octaves`, or nothing. */
export function markField(key) {
  for (const field of document.querySelectorAll("[data-key]")) {
    const own = field.getAttribute("data-key");
    field.ariaInvalid = String(key === own || key.startsWith(`${own}[`));
  }
}

/** @param {string[]} warnings */
export function showWarnings(warnings) {
  byId("warnings").replaceChildren(...[...new Set(warnings)].map((warning) => element("li", {}, warning)));
}
