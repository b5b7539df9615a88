// Makes the controls of any object from its schema, so that a new stage or key needs nothing here.

import { askForText } from "../ask.js";
import { element, iconButton, spelled } from "../dom.js";
import * as inputs from "./inputs.js";
import { allows, formOf, meaningOf, namesOf } from "./schema.js";
import { maySelect, newObject } from "./starters.js";

/** @typedef {import("../api.js").Json} Json */
/** @typedef {import("./editor.js").Path} Path */

/**
 * @typedef {object} Tools
 * @property {import("./editor.js").Editor} editor
 * @property {import("./schema.js").Schema} schema
 * @property {(path: Path) => HTMLElement} stageList
 * @property {() => import("./starters.js").Land} land
 * @property {(path: Path) => void} draw Lets the user draw the shape there.
 */

const DRAWN = ["circle", "line", "polygon"];

export function askForFile() {
  return askForText("Which file?", "Its path from the job file's folder, which it must lie in.", "Import", "");
}

/**
 * As the engine's errors write it.
 * @param {Path} path
 */
export function keyOf(path) {
  return path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${part}`))
    .join("")
    .slice(1);
}

/**
 * @param {string} label
 * @param {string[]} names
 * @param {(name: string) => boolean} isOffered
 * @param {(name: string) => void} add
 */
export function addMenu(label, names, isOffered, add) {
  const options = names.map((name) => element("option", { value: name, disabled: !isOffered(name) }, spelled(name)));
  const menu = element("select", { className: "add", ariaLabel: label }, new Option(label, ""), ...options);
  menu.onchange = () => {
    const name = menu.value;
    menu.value = "";
    add(name);
  };
  return menu;
}

/**
 * Objects that are not set, such as a mask's many selectors, wait in a menu.
 * @param {Tools} tools
 * @param {Json} form
 * @param {Path} path
 * @returns {HTMLElement[]}
 */
export function fieldsOf(tools, form, path) {
  const [fields, absent] = /** @type {[HTMLElement[], string[]]} */ ([[], []]);
  for (const [key, schema] of Object.entries(form.properties)) {
    if (schema.const || key === "enabled") continue;
    const isAbsent = (tools.editor.effective([...path, key]) ?? schema.default ?? null) === null;
    if (isAbsent && (key === "biome" || formOf(tools.schema.forms(schema), undefined).properties)) absent.push(key);
    else fields.push(field(tools, spelled(key), schema, [...path, key]));
  }
  const add = async (/** @type {string} */ key) => {
    const value = key === "image" ? { file: await askForFile() } : newObject(key, tools.land());
    if (value.file === "") return;
    tools.editor.set([...path, key], value, { isNewShape: true });
    if (DRAWN.includes(key)) tools.draw([...path, key]);
  };
  const earlier = tools.editor.effective(["pipeline"]).slice(0, path[1]);
  const label = absent.length > 2 ? "Add…" : `Add ${absent.map((key) => spelled(key).toLowerCase()).join(" or ")}…`;
  return absent.length > 0 ? [...fields, addMenu(label, absent, (key) => maySelect(key, earlier), add)] : fields;
}

/**
 * @param {Tools} tools
 * @param {string} label
 * @param {Json} schema
 * @param {Path} path
 * @returns {HTMLElement}
 */
function field(tools, label, schema, path) {
  const { editor } = tools;
  const effective = editor.effective(path) ?? schema.default ?? undefined;
  const holdsObjects = (/** @type {Json} */ own) => own.items && tools.schema.forms(own.items)[0].properties;
  // A count may stand in for a list of objects.
  const forms = tools.schema.forms(schema).filter((own) => typeof effective !== "number" || !holdsObjects(own));
  const given = editor.given(path) ?? ((schema.default ?? null) === null ? undefined : effective);
  const form = formOf(forms, effective);
  if (tools.schema.refersTo(form.items, "stage")) return tools.stageList(path);
  if (form.properties) return group(tools, label, schema, path, fieldsOf(tools, form, path));
  if (holdsObjects(form)) {
    const item = (/** @type {Json} */ _, /** @type {number} */ index) =>
      field(tools, `${label} ${index + 1}`, form.items, [...path, index]);
    const name = String(path.at(-1));
    // An empty mask is everywhere, and would drown the others of a union.
    const starter = () =>
      name === "mask" ? { circle: newObject("circle", tools.land()) } : newObject(name, tools.land());
    const onclick = () => editor.rearrange(path, (list) => list.push(starter()));
    const add = element("button", { className: "add", id: keyOf(path), onclick }, `Add to ${label.toLowerCase()}`);
    return element("div", {}, ...(effective ?? []).map(item), ...(effective ? [add] : []));
  }

  const set = (/** @type {Json} */ value, isSliding = false) => {
    row.classList.toggle("is-set", value !== undefined);
    editor.set(path, value, { isSliding, isNewShape: value === undefined });
  };
  const control = controlFor({ label, given, effective, set }, forms, form);
  const input = control.querySelector("input:not([type])") ?? control;
  input.id = keyOf(path);
  input.setAttribute("data-key", input.id);
  const row = element(
    "div",
    { className: "field", title: meaningOf(schema) },
    element("label", { htmlFor: input.id }, label),
    control,
  );
  row.classList.toggle("is-set", editor.given(path) !== undefined);
  row.classList.toggle("wide", control instanceof HTMLTextAreaElement || form.maxItems === 4);
  return row;
}

/**
 * @param {inputs.Slot} slot
 * @param {Json[]} forms
 * @param {Json} form The one of them that the value has.
 * @returns {HTMLElement}
 */
function controlFor(slot, forms, form) {
  const names = namesOf(forms);
  if (names) return inputs.choice(slot, names);
  const list = forms.find((own) => own.items);
  if (list && forms.some((own) => own.enum || allows(own, "number"))) return inputs.oneOrMore(slot);
  if (form.items && form.minItems === form.maxItems) return inputs.tuple(slot, form.maxItems);
  if (list) return inputs.lines(slot, allows(list.items, "array"));
  if (forms.length > 1) return inputs.line(slot);
  if (allows(form, "boolean")) return inputs.flag(slot);
  return form.maximum === undefined ? inputs.line(slot) : inputs.number(slot, form);
}

/**
 * @param {Tools} tools
 * @param {string} label
 * @param {Json} schema
 * @param {Path} path
 * @param {HTMLElement[]} fields
 */
function group({ editor, draw }, label, schema, path, fields) {
  const index = path[path.length - 1];
  const remove = () =>
    typeof index === "number"
      ? editor.rearrange(path.slice(0, -1), (list) => list.splice(index, 1))
      : editor.set(path, undefined, { isNewShape: true });
  const head = element("div", { className: "head", title: meaningOf(schema) }, element("span", {}, label));
  if (DRAWN.includes(String(index))) head.append(iconButton("pencil", `Draw this ${index}`, () => draw(path)));
  if (!schema.default) head.append(iconButton("close", `Remove ${label.toLowerCase()}`, remove));
  return element("div", { className: "group" }, head, ...fields);
}
