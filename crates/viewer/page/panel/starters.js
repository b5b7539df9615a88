// How a new stage or key starts, so that it is valid and changes little, and where it goes.

/** @typedef {import("../api.js").Json} Json */

/**
 * The ground as it is shown.
 * @typedef {object} Land
 * @property {number} side
 * @property {number[]} range
 */

/** They work on ground that has been shaped. */
const FINISHING = [
  "thermal_erosion",
  "hydraulic_erosion",
  "fluvial_erosion",
  "fill_depressions",
  "rivers",
  "road",
  "climate",
  "playable",
];
const CARVING = ["landscape", "erode"];
/** A pipeline has each at most once. */
const ONCE = [...CARVING, "playable"];
/** @type {Record<string, string[]>} */
const STAGES_FOR_SELECTOR = {
  wear: CARVING,
  sediment: CARVING,
  bare_rock: ["landscape"],
  water_distance: ["landscape"],
  temperature: ["climate"],
  rainfall: ["climate"],
  biome: ["climate"],
};

/**
 * To three digits.
 * @param {number} value
 */
export function tidy(value) {
  return Number(value.toPrecision(3));
}

/** @param {Land} land */
export function reliefOf({ side, range: [low, high] }) {
  return high - low || side / 100;
}

/**
 * The index of the first of some stages that is switched on, or −1.
 * @param {Json[]} stages
 * @param {string[]} names
 */
export function indexOf(stages, names) {
  return stages.findIndex((own) => names.includes(own.stage) && own.enabled !== false);
}

/**
 * The place before the run of such stages with which a list ends.
 * @param {Json[]} stages
 * @param {string[]} names
 */
export function placeBefore(stages, names) {
  return stages.findLastIndex((own) => !names.includes(own.stage)) + 1;
}

/**
 * Where the large forms of the land go: before whatever carves them.
 * @param {Json[]} stages
 */
export function placeOfRelief(stages) {
  const carving = indexOf(stages, CARVING);
  return carving < 0 ? placeBefore(stages, FINISHING) : placeBefore(stages.slice(0, carving), ["climate"]);
}

/**
 * @param {string} name
 * @param {Json[]} stages
 */
export function placeOf(name, stages) {
  if (name === "playable") return stages.length;
  if (name === "landscape" && indexOf(stages, CARVING) < 0) return placeOfRelief(stages);
  return placeBefore(stages, name === "climate" ? ["playable"] : ["climate", "playable"]);
}

/**
 * @param {string} name
 * @param {Json[]} stages
 * @param {boolean} isInGroup
 */
export function mayAdd(name, stages, isInGroup) {
  return !ONCE.includes(name) || (!isInGroup && indexOf(stages, [name]) < 0);
}

/**
 * Whether the stages before a mask leave what a selector reads.
 * @param {string} key
 * @param {Json[]} earlier
 */
export function maySelect(key, earlier) {
  return !STAGES_FOR_SELECTOR[key] || indexOf(earlier, STAGES_FOR_SELECTOR[key]) >= 0;
}

/**
 * @param {string} stage
 * @param {Land} land
 * @returns {Json}
 */
export function newStage(stage, land) {
  const [relief, [low, high]] = [reliefOf(land), land.range.map(tidy)];
  const share = (/** @type {number} */ own) => tidy(own * relief);
  const spot = { circle: { radius: "5%", falloff: "5%" } };
  /** @type {Record<string, () => Json>} */
  const keys = {
    fault_lines: () => ({ iteration_count: 20, displacement: share(0.003) }),
    noise: () => ({ frequency: tidy(12 / land.side), height_scale: share(0.03) }),
    biomes: () => ({ height_scale: share(0.05) }),
    layers: () => ({ layers: [{ frequency: tidy(12 / land.side), displacement: share(0.03) }] }),
    template: () => ({ max_elevation: share(0.05), max_depth: share(0.02), initial_depth: share(0.01) }),
    uplift: () => ({ height: share(0.1) }),
    group: () => ({ pipeline: [newStage("noise", land)] }),
    remap: () => ({ min: low, max: tidy(low + relief) }),
    clamp: () => ({ max: tidy(high - 0.1 * relief) }),
    terrace: () => ({ step_height: share(0.06) }),
    curve: () => ({ points: [low, tidy(low + relief)].map((height) => [height, height]) }),
    flatten: () => ({ mask: spot }),
    dunes: () => ({ spacing: tidy(land.side / 40), height: share(0.02) }),
  };
  return { stage, ...keys[stage]?.() };
}

/**
 * Of an object, or of a new item in a list of them.
 * @param {string} key
 * @param {Land} land
 * @returns {Json}
 */
export function newObject(key, land) {
  const [relief, [low]] = [reliefOf(land), land.range];
  const places = (/** @type {number[][]} */ ...shares) => shares.map((place) => place.map((share) => `${share}%`));
  /** @type {Record<string, Json>} */
  const starters = {
    circle: { radius: "12%", falloff: "6%" },
    rectangle: { from: ["40%", "40%"], to: ["60%", "60%"], falloff: "6%" },
    line: { points: places([35, 50], [65, 50]), falloff: "5%" },
    polygon: { points: places([50, 35], [65, 62], [35, 62]), falloff: "5%" },
    height: { from: tidy(low + relief / 2), falloff: tidy(relief / 10) },
    slope: { to: 25, falloff: 10 },
    curvature: { from: 0 },
    flow: { from: "0.1%" },
    shore_distance: { from: 0, falloff: "2%" },
    wear: { from: tidy(relief / 20), falloff: tidy(relief / 20) },
    sediment: { from: 1, falloff: 1 },
    bare_rock: { from: 0.5, falloff: 0.3 },
    water_distance: { from: 20, falloff: 15 },
    temperature: { from: 5, falloff: 3 },
    rainfall: { from: 800, falloff: 300 },
    biome: "grassland",
    crop: { width: 2, height: 2 },
    lakes: { mask: { circle: { radius: "4%", roughness: 0.6 } } },
  };
  return starters[key] ?? {};
}
