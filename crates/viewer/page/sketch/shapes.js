// Finds the shapes in a job, and gives each its outline and its handles.

import { along } from "../draw/vector.js";
import { keyOf } from "../panel/fields.js";
import { between, distance, ring } from "./lines.js";

/** @typedef {import("../api.js").Json} Json */
/** @typedef {import("../panel/editor.js").Path} Path */
/** @typedef {import("../panel/editor.js").Editor} Editor */

/**
 * @typedef {object} Handle
 * @property {"move" | "point" | "size" | "new"} role
 * @property {number[]} place
 * @property {(step: number[]) => Json} moved The shape's keys that change when it is moved so far.
 * @property {Json} [removed] Those that change when it is taken away, if it can be.
 */

/**
 * @typedef {object} Shape
 * @property {Path} path
 * @property {string} key
 * @property {string} name
 * @property {number[][]} outline
 * @property {Handle[]} handles The first moves it all.
 */

const KINDS = ["circle", "rectangle", "line", "polygon"];

/**
 * Those of the stages that are switched on.
 * @param {Editor} editor
 * @param {import("./chart.js").Chart} chart
 */
export function shapesOf(editor, chart) {
  /** @type {Shape[]} */
  const shapes = [];
  const visit = (/** @type {Path} */ path, /** @type {string} */ outer) => {
    const value = editor.effective(path);
    if (typeof value !== "object" || value === null || value.enabled === false) return;
    const item = { lakes: "lake", rivers: "river" }[String(path.at(-2))];
    const name = value.label || (item ?? value.stage ?? outer);
    const kind = item === "river" || value.stage === "road" ? "line" : KINDS.find((own) => own === path.at(-1));
    const own = kind && partsOf(kind, (key) => editor.effective([...path, key]), chart);
    if (own && own.outline.flat().every(Number.isFinite)) shapes.push({ path, key: keyOf(path), name, ...own });
    for (const key of Object.keys(value)) {
      if (key !== "points") visit([...path, Array.isArray(value) ? Number(key) : key], name);
    }
  };
  visit(["pipeline"], "");
  return shapes;
}

/**
 * @param {string} kind
 * @param {(key: string) => Json} read
 * @param {import("./chart.js").Chart} chart
 * @returns {Pick<Shape, "outline" | "handles"> | null}
 */
function partsOf(kind, read, chart) {
  /** @type {Json[]} */
  const given = structuredClone(
    { circle: [read("center")], rectangle: [read("from"), read("to")] }[kind] ?? read("points"),
  );
  if (!Array.isArray(given) || given.length === 0 || !given.every((own) => own?.length === 2)) return null;
  const places = given.map((own) => chart.place(own));
  const keysOf = (/** @type {Json[]} */ points) =>
    ({ circle: { center: points[0] }, rectangle: { from: points[0], to: points[1] } })[kind] ?? { points };
  const shifted = (/** @type {number[]} */ place, /** @type {Json} */ like, /** @type {number[]} */ step) => {
    const to = along(place, step, 1);
    // A road and a river must stay on the map.
    return chart.amounts(distance(chart.inside(place), place) > 1e-9 * chart.side ? to : chart.inside(to), like);
  };
  const mean = places.reduce((sum, own) => along(sum, own, 1 / places.length), [0, 0]);
  const half = Math.floor((places.length - 1) / 2);
  /** @type {Handle[]} */
  const handles = [
    {
      role: "move",
      place: kind === "line" && places.length > 1 ? between(places[half], places[half + 1], 0.5) : mean,
      moved: (step) => keysOf(places.map((place, index) => shifted(place, given[index], step))),
    },
  ];
  if (kind === "circle") return circleOf(places[0], read, chart, handles);

  const [isOpen, hasCorners] = [kind === "line", kind === "rectangle"];
  places.forEach((place, index) => {
    const [next, moved] = [
      (index + 1) % places.length,
      (/** @type {number[]} */ step) => keysOf(given.with(index, shifted(place, given[index], step))),
    ];
    const removed = places.length > (isOpen ? 2 : 3) ? keysOf(given.toSpliced(index, 1)) : undefined;
    handles.push({ role: "point", place, moved, removed });
    if (hasCorners || (isOpen && next === 0)) return;
    const middle = between(place, places[next], isOpen && index === half ? 0.25 : 0.5);
    handles.push({
      role: "new",
      place: middle,
      moved: (step) => keysOf(given.toSpliced(index + 1, 0, shifted(middle, given[index], step))),
    });
  });
  const corners = hasCorners
    ? [places[0], [places[1][0], places[0][1]], places[1], [places[0][0], places[1][1]]]
    : places;
  return { outline: isOpen ? corners : [...corners, corners[0]], handles };
}

/**
 * One that is mostly falloff, as a mountain is, is shown and sized by its foot.
 * @param {number[]} centre
 * @param {(key: string) => Json} read
 * @param {import("./chart.js").Chart} chart
 * @param {Handle[]} handles
 */
function circleOf(centre, read, chart, handles) {
  const given = { radius: read("radius") ?? 0, falloff: read("falloff") ?? 0 };
  const [radius, falloff] = Object.values(given).map((own) => chart.length(own));
  const reach = falloff > 2 * radius ? radius + falloff : radius;
  const place = along(centre, [centre[0] + reach > chart.origin[0] + chart.size[0] ? -1 : 1, 0], reach);
  const moved = (/** @type {number[]} */ step) => {
    const factor = Math.max(distance(along(place, step, 1), centre) / reach, 0.05);
    return Object.fromEntries(
      Object.entries(given)
        .filter(([, own]) => own)
        .map(([key, own]) => [key, chart.amount(chart.length(own) * factor, own)]),
    );
  };
  if (reach > 0) handles.push({ role: "size", place, moved });
  return { outline: ring(centre, reach), handles };
}

/**
 * Takes a shape away, and with it whatever would otherwise act on the whole map.
 * @param {Editor} editor
 * @param {Path} path
 */
export function removeShape(editor, path) {
  const hasOther = KINDS.some((kind) => kind !== path.at(-1) && editor.given([...path.slice(0, -1), kind]));
  if (hasOther) return editor.set(path, undefined, { isNewShape: true });
  let end = path.findLastIndex((part) => typeof part === "number");
  if (path[end - 1] === "mask" && editor.effective(path.slice(0, end)).length === 1) end -= 2;
  const [list, index] = [path.slice(0, end), Number(path[end])];
  if (list.at(-1) === "pipeline" && editor.effective(list).length === 1) return;
  editor.rearrange(list, (items) => items.splice(index, 1));
}
