// The settings of the picture: the light, the scale of heights, and what is shown. And the two signs of scale.

import { byId } from "./dom.js";
import { suitableExaggeration } from "./draw/landscape.js";
import { clamp } from "./draw/vector.js";
import { spelledLength } from "./lengths.js";

/** In sides of the map: from the first distance to the second, heights that were raised for show sink to their own. */
const DISTANCES_OF_EASING = [1.2, 0.015];
const MOST_PIXELS_OF_BAR = 130;

const form = byId("look", HTMLFormElement);

/** @param {string} name */
export function setting(name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/** @param {(name: string) => void} onChange */
export function connectLook(onChange) {
  byId("open-look").onclick = () => {
    form.hidden = !form.hidden;
    byId("open-look").ariaExpanded = String(!form.hidden);
  };
  form.oninput = ({ target }) => onChange(/** @type {HTMLInputElement} */ (target).name);
  byId("exaggeration").onclick = () => {
    setting("exaggeration").value = "0";
    onChange("exaggeration");
  };
}

/** The way to it. */
export function sun() {
  const [direction, height] = ["sunDirection", "sunHeight"].map(
    (name) => (setting(name).valueAsNumber * Math.PI) / 180,
  );
  return [Math.sin(direction) * Math.cos(height), Math.sin(height), -Math.cos(direction) * Math.cos(height)];
}

/**
 * @param {import("./passes.js").Pass} pass
 * @param {boolean} isNew
 */
export function suitExaggeration(pass, isNew) {
  const [slider, suitable] = [setting("exaggeration"), Math.log10(suitableExaggeration(pass))];
  // A scale that followed every change would hide those of the heights.
  if (!isNew && Math.abs(suitable - Number(slider.dataset.suitable)) <= 0.5) return;
  [slider.min, slider.max] = [Math.floor(Math.min(suitable - 1, -1)), Math.ceil(Math.max(suitable + 1, 1))].map(String);
  slider.value = String(suitable);
  slider.dataset.suitable = slider.value;
}

/** @param {number} distance Of the camera, in sides of the map. It is 0 for a walker. */
export function exaggerationAt(distance) {
  const [slider, [far, near]] = [setting("exaggeration"), DISTANCES_OF_EASING];
  const eases = distance === 0 || (slider.value === slider.dataset.suitable && slider.valueAsNumber > 0);
  const share = eases ? clamp(Math.log(distance / near) / Math.log(far / near), 0, 1) : 1;
  return Number((10 ** (slider.valueAsNumber * share)).toPrecision(2));
}

/**
 * @param {number} exaggeration
 * @param {number} pixelSize In world units, or 0 for no bar.
 */
export function showScales(exaggeration, pixelSize) {
  Object.assign(byId("exaggeration"), { hidden: exaggeration === 1, textContent: `Heights × ${exaggeration}` });
  byId("scale").hidden = !pixelSize;
  if (!pixelSize) return;
  const most = MOST_PIXELS_OF_BAR * pixelSize;
  const length =
    [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(most))).find((own) => own <= most) ?? most;
  byId("scale-bar").textContent = spelledLength(length);
  byId("scale-bar").style.width = `${length / pixelSize}px`;
}
