// "Copy job" and "Download job".

import { byId, download } from "./dom.js";
import { showError } from "./notices.js";

const MILLISECONDS_TO_CONFIRM = 1500;

/** @param {import("./api.js").Plan} plan Of the terrain on the screen. */
export function offer({ job, id }) {
  const [copy, keep] = [byId("copy", HTMLButtonElement), byId("download", HTMLButtonElement)];
  copy.disabled = keep.disabled = false;
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(job);
    } catch (error) {
      return showError("The browser did not let the job be copied; download it instead", error);
    }
    copy.textContent = "Copied";
    setTimeout(() => (copy.textContent = "Copy job"), MILLISECONDS_TO_CONFIRM);
  };
  keep.onclick = () => download(`${id}.json`, new Blob([job], { type: "application/json" }));
}
