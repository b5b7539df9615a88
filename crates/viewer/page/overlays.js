// What can be laid over the ground, its colours, and its legend.

import { byId, element, spelled } from "./dom.js";

/**
 * @typedef {object} Overlay
 * @property {string} label
 * @property {string} title
 * @property {boolean} [isGrey] Whether the ground under it loses its colours.
 * @property {boolean} [needsPlane]
 * @property {boolean} [needsClimate]
 * @property {[number, number[]][]} [stops] Bytes from the server, each with its red, green, blue and alpha.
 * @property {string[]} [names] One for each byte, if the bytes are classes.
 * @property {string[]} [ends] Of the legend.
 * @property {(byte: number, cellCount: number) => string} [value]
 */

/** @type {Record<string, Overlay>} */
export const OVERLAYS = {
  colour: { label: "Colour", title: "The job's colours" },
  relief: { label: "Relief", title: "The shape alone", isGrey: true },
  layers: {
    label: "Layers",
    title: "The four layers, as the Tiler sees them",
    isGrey: true,
    stops: [
      [0, [52, 104, 168, 255]],
      [1, [126, 176, 92, 255]],
      [2, [38, 96, 62, 255]],
      [3, [150, 146, 142, 255]],
    ],
    names: ["Water", "Land", "PineMountain", "RockMountain"],
  },
  slope: {
    label: "Slope",
    title: "How steep the ground is",
    isGrey: true,
    needsPlane: true,
    stops: [
      [0, [222, 236, 214, 255]],
      [42, [244, 214, 96, 255]],
      [85, [238, 134, 56, 255]],
      [128, [196, 48, 72, 255]],
      [170, [84, 28, 104, 255]],
    ],
    ends: ["0°", "60°"],
    value: (byte) => `${Math.round((byte * 90) / 255)}°`,
  },
  flow: {
    label: "Flow",
    title: "How much ground drains through each cell",
    isGrey: true,
    needsPlane: true,
    stops: [
      [50, [140, 200, 240, 0]],
      [110, [70, 160, 235, 230]],
      [200, [14, 50, 170, 255]],
    ],
    ends: ["Little", "Much"],
    value: (byte, cellCount) => `${Number((cellCount ** (byte / 255)).toPrecision(2)).toLocaleString("en")} cells`,
  },
  mask: {
    label: "Mask",
    title: "Where a stage acts",
    isGrey: true,
    needsPlane: true,
    stops: [
      [0, [255, 120, 60, 0]],
      [255, [255, 96, 48, 240]],
    ],
    ends: ["0", "1"],
    value: (byte) => (byte / 255).toFixed(2),
  },
  temperature: {
    label: "Temperature",
    title: "The year's mean",
    isGrey: true,
    needsClimate: true,
    stops: [
      [36, [92, 70, 170, 255]],
      [73, [70, 140, 215, 255]],
      [109, [214, 234, 240, 255]],
      [146, [150, 200, 110, 255]],
      [182, [244, 190, 70, 255]],
      [219, [200, 50, 40, 255]],
    ],
    ends: ["−20 °C", "30 °C"],
    value: (byte) => `${Math.round((byte * 70) / 255 - 30)} °C`,
  },
  rainfall: {
    label: "Rain",
    title: "Rain and snow in a year",
    isGrey: true,
    needsClimate: true,
    stops: [
      [0, [190, 130, 70, 255]],
      [60, [236, 216, 150, 255]],
      [120, [110, 186, 130, 255]],
      [180, [40, 130, 190, 255]],
      [240, [40, 44, 130, 255]],
    ],
    ends: ["0", "4,400 mm"],
    value: (byte) => `${Number((5000 * (byte / 255) ** 2).toPrecision(2)).toLocaleString("en")} mm`,
  },
  biomes: { label: "Biomes", title: "What would grow there", isGrey: true, needsClimate: true },
};

/** @param {[string, number[]][]} biomes The engine's, each with its colour. */
export function learnBiomes(biomes) {
  OVERLAYS.biomes.names = biomes.map(([name]) => spelled(name));
  OVERLAYS.biomes.stops = biomes.map(([, color], byte) => [byte, [...color, 255]]);
}

/**
 * The colour of each of the 256 bytes.
 * @param {Overlay} overlay
 */
export function ramp({ stops = [[0, [0, 0, 0, 0]]] }) {
  const colorOf = (/** @type {number} */ byte) => {
    const next = stops.findIndex(([own]) => own >= byte);
    if (next <= 0) return stops[next ? stops.length - 1 : 0][1];
    const [[from, low], [to, high]] = [stops[next - 1], stops[next]];
    return low.map((channel, index) => channel + ((high[index] - channel) * (byte - from)) / (to - from));
  };
  return Uint8Array.from(Array.from({ length: 256 }, (_, byte) => colorOf(byte)).flat());
}

/**
 * @param {Overlay} overlay
 * @param {string} caption
 */
export function showLegend({ stops = [], names, ends = [] }, caption) {
  const painted = (/** @type {string} */ className, /** @type {string} */ background) => {
    const node = element("span", { className });
    node.style.background = background;
    return node;
  };
  const colors = stops.map(([, [red, green, blue, alpha]]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`);
  const text = (/** @type {string} */ words) => element("span", {}, words);
  const parts = names
    ? names.map((name, index) => element("span", {}, painted("swatch", colors[index]), name))
    : [text(ends[0]), painted("ramp", `linear-gradient(90deg, ${colors}), #ccc`), text(ends[1])];
  byId("legend").replaceChildren(...(caption ? [element("strong", {}, caption)] : []), ...parts);
  byId("legend").hidden = stops.length === 0;
}
