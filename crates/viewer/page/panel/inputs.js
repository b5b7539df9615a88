// The control for one value. What is typed goes to the engine as it is, which alone says what is allowed.

import { element } from "../dom.js";
import { scaleFor } from "./scale.js";
import { allows } from "./schema.js";

/** @typedef {import("../api.js").Json} Json */

/**
 * @typedef {object} Slot
 * @property {string} label
 * @property {Json} given What the job says, or else a default that is the same in every job.
 * @property {Json} effective What the engine takes.
 * @property {(value: Json, isSliding?: boolean) => void} set
 */

/**
 * @param {Slot} slot
 * @param {string[]} names
 */
export function choice({ given, effective, set }, names) {
  const options = names.map((name) => new Option(name.replaceAll("_", " "), name));
  const select = element("select", { onchange: () => set(select.value || undefined) }, ...options);
  if (given === undefined) select.prepend(new Option(effective ? `(${effective})` : "(default)", ""));
  select.value = given ?? "";
  return select;
}

/** @param {Slot} slot */
export function flag({ effective, set }) {
  const box = element("input", { type: "checkbox", checked: effective, onchange: () => set(box.checked) });
  return box;
}

/** @param {Slot} slot */
export function line({ given, effective, set }) {
  const input = element("input", {
    value: String(given ?? ""),
    placeholder: String(effective ?? "auto"),
    spellcheck: false,
  });
  input.onchange = () => set(input.value.trim() || undefined);
  return input;
}

/**
 * A slider beside a box. A percentage stays one.
 * @param {Slot} slot
 * @param {Json} form
 */
export function number(slot, form) {
  const box = line(slot);
  const slider = element("input", { type: "range", min: "0", max: "1", step: "0.002", ariaLabel: slot.label });
  const fit = () => {
    const text = box.value || String(slot.effective ?? Math.max(form.minimum, 0));
    const [value, unit] = [parseFloat(text) || 0, text.endsWith("%") ? "%" : ""];
    const limits = unit ? { minimum: form.minimum > 0 ? 0.01 : 0, maximum: Math.max(value, 100) } : form;
    const scale = scaleFor(limits, Math.min(Math.max(value, limits.minimum), limits.maximum), allows(form, "integer"));
    slider.value = String(scale.shareOf(value));
    slider.oninput = () => {
      const text = `${scale.valueAt(slider.valueAsNumber)}${unit}`;
      if (text === box.value) return;
      slider.ariaValueText = box.value = text;
      slot.set(text, true);
    };
  };
  fit();
  box.addEventListener("change", fit);
  // At either end, it makes room for going further.
  slider.onchange = () => slider.valueAsNumber % 1 === 0 && fit();
  return element("div", { className: "row" }, slider, box);
}

/**
 * One value, or a few with commas between them.
 * @param {Slot} slot
 */
export function oneOrMore(slot) {
  const set = (/** @type {Json} */ text) =>
    slot.set(text?.includes(",") ? text.split(",").map((/** @type {string} */ part) => part.trim()) : text);
  return line({ ...slot, set });
}

/**
 * A short list of fixed length, such as a place.
 * @param {Slot} slot
 * @param {number} length
 */
export function tuple({ label, effective, set }, length) {
  const onchange = () =>
    set(boxes.some((box) => box.value.trim()) ? boxes.map((box) => box.value.trim() || "0") : undefined);
  const boxOf = (/** @type {unknown} */ _, /** @type {number} */ index) =>
    element("input", { value: String(effective?.[index] ?? ""), ariaLabel: `${label} ${index + 1}`, onchange });
  /** @type {HTMLInputElement[]} */
  const boxes = Array.from({ length }, boxOf);
  return element("div", { className: "row" }, ...boxes);
}

/**
 * A list with an item on each line. The parts of an item, if it has any, stand between commas.
 * @param {Slot} slot
 * @param {boolean} hasParts
 */
export function lines({ effective, set }, hasParts) {
  const items = typeof effective === "string" ? effective.split("\n") : (effective ?? []);
  const value = items.map((/** @type {Json} */ item) => [item].flat().join(", ")).join("\n");
  const area = element("textarea", { value, rows: Math.min(Math.max(items.length, 1), 12), spellcheck: false });
  area.onchange = () => {
    const typed = area.value.split("\n");
    const parts = typed.filter((own) => own.trim()).map((own) => own.split(",").map((part) => part.trim()));
    set(parts.length === 0 ? undefined : hasParts ? parts : typed);
  };
  return area;
}
