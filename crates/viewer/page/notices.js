// What the page says about its work: the status, an error, and warnings.

import * as api from "./api.js";
import { byId, element } from "./dom.js";

const MILLISECONDS_BETWEEN_PROGRESS = 300;
const [status, text, bar] = [byId("status"), byId("status-text"), byId("progress", HTMLProgressElement)];
let timer = 0;

/** @param {string} description Of what is on the screen. */
export function describe(description) {
  text.textContent = description;
  status.hidden = false;
}

/** @param {"working" | "ready" | "failed"} state */
export function setState(state) {
  status.dataset.state = state;
  clearInterval(timer);
  bar.value = 0;
  if (state !== "working") return;
  if (status.hidden) describe("Making the terrain…");
  const ask = async () => {
    // A server that is gone shows in the work itself.
    const progress = await api.progress().catch(() => null);
    if (status.dataset.state === "working") bar.value = progress?.share ?? 0;
  };
  timer = window.setInterval(ask, MILLISECONDS_BETWEEN_PROGRESS);
}

/**
 * @param {string} title
 * @param {unknown} error
 */
export function showError(title, error) {
  const isLost = error instanceof TypeError;
  byId("error-title").textContent = isLost ? "heightmap-view does not answer" : title;
  byId("error-text").textContent = isLost
    ? "Start it again, and open the address that it prints."
    : String(Object(error).message);
  byId("error").hidden = false;
}

export function hideError() {
  byId("error").hidden = true;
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
