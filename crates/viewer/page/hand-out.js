// "Copy job" and "Download job".

import { byId, element } from "./dom.js";
import { showError } from "./notices.js";

const MILLISECONDS_TO_CONFIRM = 1500;

/** @param {import("./api.js").Plan} plan Of the terrain on the screen. */
export function offer({ job, id }) {
  const [copy, download] = [byId("copy", HTMLButtonElement), byId("download", HTMLButtonElement)];
  copy.disabled = download.disabled = false;
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(job);
    } catch (error) {
      return showError("The browser did not let the job be copied; download it instead", error);
    }
    copy.textContent = "Copied";
    setTimeout(() => (copy.textContent = "Copy job"), MILLISECONDS_TO_CONFIRM);
  };
  download.onclick = () => {
    const href = URL.createObjectURL(new Blob([job], { type: "application/json" }));
    element("a", { href, download: `${id}.json` }).click();
    URL.revokeObjectURL(href);
  };
}
