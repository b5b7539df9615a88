// What each tool adds to the job: an ordinary stage or key, in its place in the pipeline.

import { ask } from "../ask.js";
import { clamp } from "../draw/vector.js";
import { confirm } from "../notices.js";
import { indexOf, placeBefore, placeOfRelief, reliefOf, tidy } from "../panel/starters.js";
import { distance, divided, nearestOn, simplified } from "./lines.js";

/** @typedef {import("../api.js").Json} Json */
/** @typedef {import("../panel/editor.js").Path} Path */

/**
 * What the user has drawn, and on what.
 * @typedef {object} Stroke
 * @property {number[][]} points A circle has one.
 * @property {number} radius A circle's; or else one that suits the view.
 * @property {import("../panel/editor.js").Editor} editor
 * @property {import("./chart.js").Chart} chart
 * @property {import("../frame.js").Frame} ground
 */

/**
 * @typedef {object} Tool
 * @property {"point" | "circle" | "line" | "polygon"} shape
 * @property {string} hint
 * @property {number} [size] Of a circle that is only clicked, as a share of the view.
 * @property {(stroke: Stroke) => Path | null | Promise<Path | null>} finish Gives the path of the shape.
 */

/** In metres: about the most that real mountains rise above their land. */
const MOST_RISE = 4000;
/** `landscape` brings down a summit that is higher than this share of its radius, unless it may use such an angle. */
const [STEEP_FLANK, STEEP_ANGLE] = [0.5, 55];
/** As shares of the map's side, the room that `landscape` needs on its coarsest grid. */
const [LEAST_LAKE, MARGIN_OF_LAKE, REACH_OF_RIVER] = [0.015, 0.03, 0.03];

let wasSteeperRefused = false;

/** @param {Stroke} stroke */
function stagesOf({ editor }) {
  return /** @type {Json[]} */ (editor.effective(["pipeline"]));
}

/**
 * @param {Stroke} stroke
 * @param {number} place
 * @param {Json} stage
 */
function insert({ editor }, place, stage) {
  editor.rearrange(["pipeline"], (stages) => stages.splice(place, 0, stage));
  return ["pipeline", place];
}

/** @param {number | undefined} angle The steepest that `landscape` allows, if the job has one. */
async function maySteepen(angle = 90) {
  if (angle >= STEEP_ANGLE || wasSteeperRefused) return false;
  const text = `Landscape brings down a summit that needs more than ${angle}°. Steeper slopes change the whole map.`;
  wasSteeperRefused = !(await ask("Allow steeper slopes?", text, {
    yes: `Allow ${STEEP_ANGLE}°`,
    no: `Keep ${angle}°`,
  }));
  return !wasSteeperRefused;
}

/**
 * @param {Stroke} stroke
 * @param {string} label
 * @param {"circle" | "line"} key
 * @param {Json} shape
 */
async function raise(stroke, label, key, shape) {
  const { radius, chart, ground, editor } = stroke;
  const relief = reliefOf({ side: chart.side, range: ground.header.range });
  const height = Math.min(clamp(1.2 * relief, 0.2 * radius, 0.8 * radius), Math.max(relief, MOST_RISE));
  const crests = {
    stage: "noise",
    noise_type: "ridged_multi",
    frequency: tidy(1 / radius),
    octaves: 5,
    height_scale: tidy(0.25 * height),
  };
  const stage = {
    stage: "group",
    label,
    // Its own, so that it keeps its form when another is removed.
    seed: Math.floor(Math.random() * 1e6),
    pipeline: [{ stage: "flatten", height: tidy(height) }, crests],
    mask: { [key]: { ...shape, falloff: chart.amount(1.2 * radius), roughness: 0.3 } },
  };
  const [place, landscape] = [placeOfRelief(stagesOf(stroke)), indexOf(stagesOf(stroke), ["landscape"])];
  const angle = ["pipeline", landscape, "max_slope_angle"];
  const needsSlopes = height > STEEP_FLANK * radius && (await maySteepen(editor.effective(angle)));
  const add = () => {
    if (needsSlopes) editor.put(angle, STEEP_ANGLE);
    editor.list(["pipeline"]).splice(place, 0, stage);
  };
  editor.edit(add, { isNewShape: true });
  return ["pipeline", place, "mask", key];
}

/**
 * Adds to the rivers or the lakes of `landscape`, and first asks to add that if the job has none.
 * @param {Stroke} stroke
 * @param {"rivers" | "lakes"} key
 * @param {Json} item
 */
async function addWater(stroke, key, item) {
  const { editor } = stroke;
  const [landscape, erode] = [["landscape"], ["erode"]].map((names) => indexOf(stagesOf(stroke), names));
  const text = `It makes rivers and lakes, and carves the land about them.${erode < 0 ? "" : " It takes the place of Erode."}`;
  if (landscape < 0 && !(await ask("Add the stage Landscape?", text, { yes: "Add it" }))) return null;
  const place = [landscape, erode, placeOfRelief(stagesOf(stroke))].find((index) => index >= 0) ?? 0;
  const path = ["pipeline", place, key];
  if (landscape >= 0 && editor.effective(path) > 0) confirm("Drawn lakes take the place of the automatic ones");
  const add = () => {
    if (landscape < 0) editor.list(["pipeline"]).splice(place, Number(erode >= 0), { stage: "landscape", depth: 0.3 });
    editor.list(path).push(item);
  };
  editor.edit(add, { isNewShape: true });
  return [...path, editor.given(path).length - 1];
}

/**
 * From source to mouth. It ends where it meets the sea or another river, and goes on beyond a border that it comes near.
 * @param {Stroke} stroke
 */
function courseOf(stroke) {
  const { chart, ground, editor } = stroke;
  const reach = REACH_OF_RIVER * chart.side;
  const rivers = editor.effective(["pipeline", indexOf(stagesOf(stroke), ["landscape"]), "rivers"]) ?? [];
  /** @type {number[][][]} */
  const others = rivers.map((/** @type {Json} */ river) =>
    (river.points ?? []).map((/** @type {Json} */ own) => chart.place(own)),
  );
  const mouthAt = (/** @type {number[]} */ place) => {
    if (ground.heightAt(place) <= ground.header.seaLevel) return place;
    return others
      .filter((other) => other.length > 0)
      .map((other) => nearestOn(other, place))
      .find((own) => distance(own, place) < reach);
  };
  const course = divided(stroke.points, reach / 3);
  const [first, last] = [course[0], course[course.length - 1]].map((end) =>
    mouthAt(end) ? -Infinity : ground.heightAt(end),
  );
  if (first < last) course.reverse();
  const source = Math.max(
    course.findIndex((place) => !mouthAt(place)),
    0,
  );
  const mouth = course.findIndex((place, index) => index > source && mouthAt(place));
  const points =
    mouth < 0 ? course.slice(source) : [...course.slice(source, mouth), mouthAt(course[mouth]) ?? course[mouth]];
  const toBorder = (/** @type {number[]} */ place) =>
    place.map(
      (own, axis) =>
        [0, 1].map((end) => chart.origin[axis] + end * chart.size[axis]).find((edge) => Math.abs(edge - own) < reach) ??
        own,
    );
  return simplified(points, reach / 10).map((place, index, all) =>
    index % (all.length - 1) ? place : toBorder(place),
  );
}

/** @type {Record<string, Tool>} */
export const FEATURES = {
  mountain: {
    shape: "circle",
    hint: "Click where it is to stand, or drag from its summit to its foot.",
    size: 0.17,
    finish: (stroke) =>
      raise(stroke, "Mountain", "circle", { center: stroke.chart.amounts(stroke.points[0]), radius: 0 }),
  },
  range: {
    shape: "line",
    hint: "Drag along its crest, or click its points and press Enter.",
    size: 0.12,
    finish: (stroke) =>
      raise(stroke, "Range", "line", { points: stroke.points.map((own) => stroke.chart.amounts(own)), width: 0 }),
  },
  lake: {
    shape: "circle",
    hint: "Click where it is to lie, or drag from its middle to its shore.",
    size: 0.05,
    async finish(stroke) {
      const { chart, points } = stroke;
      const radius = Math.max(stroke.radius, LEAST_LAKE * chart.side);
      const center = chart.amounts(chart.inside(points[0], 1.6 * radius + MARGIN_OF_LAKE * chart.side));
      const path = await addWater(stroke, "lakes", {
        mask: { circle: { center, radius: chart.amount(radius), roughness: 0.6 } },
      });
      return path && [...path, "mask", "circle"];
    },
  },
  site: {
    shape: "circle",
    hint: "Click where level ground is wanted, or drag from its middle to its edge.",
    size: 0.035,
    finish(stroke) {
      const [{ chart, points }, stages] = [stroke, stagesOf(stroke)];
      const radius = chart.amount(stroke.radius);
      const circle = { center: chart.amounts(points[0]), radius, falloff: radius, roughness: 0.3 };
      const dry = indexOf(stages, ["landscape"]) < 0 ? {} : { water_distance: { from: 20, falloff: 15 } };
      const stage = { stage: "flatten", label: "Site", mask: { circle, ...dry } };
      return [...insert(stroke, placeBefore(stages, ["road", "climate", "playable"]), stage), "mask", "circle"];
    },
  },
  river: {
    shape: "line",
    hint: "Drag along its course, or click its points and press Enter. It flows to the lower end.",
    finish(stroke) {
      const { chart } = stroke;
      // Wide enough to be seen on the whole map, as far as a real river can be.
      const width = tidy(Math.min(chart.side / 200, 20 + chart.side / 500, 1000));
      return addWater(stroke, "rivers", { points: courseOf(stroke).map((own) => chart.amounts(own)), width });
    },
  },
  road: {
    shape: "line",
    hint: "Drag from end to end, or click its stops and press Enter. It finds its own way between them.",
    finish(stroke) {
      const { chart } = stroke;
      const points = stroke.points.map((own) => chart.amounts(own));
      const stage = { stage: "road", points, width: Math.min(6, tidy(chart.side / 200)) };
      return insert(stroke, placeBefore(stagesOf(stroke), ["climate", "playable"]), stage);
    },
  },
};

/**
 * Draws a mask's circle, line or polygon anew.
 * @param {Path} path
 * @returns {Tool}
 */
export function redrawing(path) {
  const shape = /** @type {Tool["shape"]} */ (path.at(-1));
  const how =
    shape === "circle" ? "Drag from its middle to its edge." : "Drag along it, or click its points and press Enter.";
  return {
    shape,
    hint: `${how} Escape keeps it as it is.`,
    size: 0.12,
    finish({ points, radius, chart, editor }) {
      const places = points.map((own) => chart.amounts(own));
      const keys = shape === "circle" ? { center: places[0], radius: chart.amount(radius) } : { points: places };
      editor.set(path, { ...editor.given(path), ...keys }, { isNewShape: true });
      return path;
    },
  };
}
