// Says what lies under the pointer.

import { byId, element } from "./dom.js";

/**
 * With enough decimals to tell apart numbers that differ by `step`.
 * @param {number} value
 * @param {number} step
 */
function rounded(value, step) {
  return value.toFixed(Math.min(Math.max(Math.ceil(-Math.log10(step || 1)), 0), 8));
}

/**
 * @param {number[]} place In the world.
 * @param {import("./frame.js").Frame} frame The finest that covers it.
 * @param {import("./api.js").Plan} plan
 * @param {import("./overlays.js").Overlay} overlay
 */
export function showReadout(place, frame, { resolved, isPlanet }, overlay) {
  const { spacing, range, sceneCells } = frame.header;
  const [across, down] = frame.shares(place);
  const cell = [resolved.map_width_in_cells, resolved.map_height_in_cells].map((cells, axis) => {
    const share = (place[axis] - resolved.world.origin[axis]) / resolved.world.size[axis];
    return Math.round(share * (cells - 1)) - (resolved.window?.["xy"[axis]] ?? 0);
  });
  const facts = isPlanet
    ? [
        ["Latitude", `${(90 - 180 * down).toFixed(1)}°`],
        ["Longitude", `${(360 * across - 180).toFixed(1)}°`],
      ]
    : place.map((position, axis) => ["xz"[axis], rounded(position, spacing[axis] / 10)]);
  facts.push(["Height", rounded(frame.heightAt(place), (range[1] - range[0]) / 10000)], ["Cell", cell.join(", ")]);
  const byte = frame.overlayAt(place);
  if (byte !== undefined) {
    facts.push([overlay.label, overlay.names?.[byte] ?? overlay.value?.(byte, sceneCells[0] * sceneCells[1]) ?? ""]);
  }
  byId("readout").replaceChildren(...facts.map(([name, value]) => element("span", {}, element("i", {}, name), value)));
  byId("readout").hidden = false;
}

export function hideReadout() {
  byId("readout").hidden = true;
}
