// Follows the job file.

import * as api from "./api.js";

const MILLISECONDS_TO_RETRY = 2000;

/**
 * Calls `onReport` with the file as it is, and again after each change. A hidden tab lets go of its connection, since a
 * browser has only six for a server, and catches up when it is shown.
 * @param {(report: api.FileReport) => void} onReport
 * @param {(error: unknown) => void} onLost
 */
export async function followFile(onReport, onLost) {
  let [version, waiting] = ["", new AbortController()];
  document.addEventListener("visibilitychange", () => document.hidden && waiting.abort());
  for (;;) {
    while (document.hidden) {
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    }
    waiting = new AbortController();
    try {
      const report = await api.fileAfter(version, waiting.signal);
      version = report.version;
      onReport(report);
    } catch (error) {
      if (waiting.signal.aborted) continue;
      onLost(error);
      version = "";
      await new Promise((resolve) => setTimeout(resolve, MILLISECONDS_TO_RETRY));
    }
  }
}
