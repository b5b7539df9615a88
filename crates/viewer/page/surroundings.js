// Fetches what lies about the camera: ever finer squares of chunks, each within the one before, and the things on them.

import * as api from "./api.js";
import { REACH_OF_THINGS } from "./draw/cover.js";
import { along, clamp } from "./draw/vector.js";

const CHUNKS_A_SIDE = 5;
/** A square stays until its middle is this many chunks off. */
const SLACK = 0.6;
/** The finest cells are about this many to the distance from the camera. */
const CELLS_TO_THE_DISTANCE = 1200;
const PLOTS_ABOUT = 6;

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("./draw/cover.js").Plot} Plot */

/**
 * @typedef {object} Wish
 * @property {number[]} place
 * @property {number} distance From the camera, in world units.
 * @property {boolean} hasThings
 */

export class Surroundings {
  /** @type {{ level: number, first: number[], frame: Frame }[]} */
  #squares = [];
  /** @type {import("./draw/cover.js").Stand | null} */
  stand = null;
  /** @type {Map<string, Plot>} */
  #plots = new Map();
  /** @type {{ lattice?: api.Lattice, plots?: api.Lattice }} */
  #lattices = {};
  /** @type {Wish | null} */
  #wish = null;
  #work = new AbortController();
  isBusy = false;
  #map;
  #request;
  #onChange;
  #onFailure;

  /**
   * @param {Frame} map
   * @param {api.SceneRequest} request That gave it.
   * @param {() => void} onChange
   * @param {(error: unknown) => void} onFailure
   */
  constructor(map, request, onChange, onFailure) {
    this.#map = map;
    this.#request = request;
    this.#onChange = onChange;
    this.#onFailure = onFailure;
  }

  /** From coarse to fine. */
  get frames() {
    return [this.#map, ...this.#squares.map((square) => square.frame)];
  }

  /** For good. What it has stays. */
  stop() {
    this.#work.abort();
  }

  /**
   * Work that is under way goes on, so that ground still comes while the camera moves.
   * @param {Wish} wish
   */
  async follow(wish) {
    this.#wish = wish;
    if (this.isBusy || this.#work.signal.aborted) return;
    this.isBusy = true;
    try {
      for (let done = null; done !== this.#wish;) {
        /** @type {Wish} */
        const own = this.#wish;
        if ((await this.#loadSquare(own)) || (await this.#loadThings(own))) this.#onChange();
        else done = own;
      }
    } catch (error) {
      if (!this.#work.signal.aborted) this.#onFailure(error);
      this.stop();
    }
    this.isBusy = false;
  }

  /**
   * The coarsest that is missing. Tells whether anything has changed.
   * @param {Wish} wish
   */
  async #loadSquare({ place, distance }) {
    const [map, { signal }] = [this.#map, this.#work];
    if (distance > 0.7 * Math.max(...map.size)) return this.#squares.splice(0).length > 0;
    const { origin, spacing, gaps, counts } = (this.#lattices.lattice ??= await api.lattice(
      "lattice",
      this.#request,
      signal,
    ));
    const finest = Math.max(Math.ceil(Math.log2(distance / CELLS_TO_THE_DISTANCE / Math.max(...spacing))), 0);
    // Level 0 is of use even where it is no finer than the map, for its textures.
    const coarsest = Math.max(
      Math.floor(Math.log2((0.75 * Math.max(...map.header.spacing)) / Math.max(...spacing))),
      0,
    );
    for (let level = coarsest; level >= finest; level--) {
      const [index, all] = [coarsest - level, counts.map((count) => Math.ceil(count / 2 ** level))];
      const ideal = place.map((position, axis) => {
        const chunk = (position - origin[axis]) / (gaps * spacing[axis] * 2 ** level);
        return clamp(chunk - CHUNKS_A_SIDE / 2, 0, Math.max(all[axis] - CHUNKS_A_SIDE, 0));
      });
      if (this.#squares[index]?.first.every((own, axis) => Math.abs(own - ideal[axis]) <= SLACK)) continue;
      const part = { level, first: ideal.map(Math.round), counts: all.map((count) => Math.min(count, CHUNKS_A_SIDE)) };
      const frame = await api.chunks({ ...this.#request, part }, signal);
      frame.fadeInto(this.frames[index], map);
      this.#squares[index] = { level, first: part.first, frame };
      const inner = this.#squares[index + 1]?.frame;
      if (inner && !holds(frame, inner)) this.#squares.splice(index + 1);
      return true;
    }
    return this.#squares.splice(Math.max(coarsest - finest + 1, 0)).length > 0;
  }

  /**
   * Tells whether anything has changed.
   * @param {Wish} wish
   */
  async #loadThings({ place, hasThings }) {
    if (!hasThings) return false;
    if (this.stand && Math.hypot(...along(this.stand.middle, place, -1)) < REACH_OF_THINGS / 10) return false;
    const [request, { signal }] = [{ ...this.#request, overlay: undefined }, this.#work];
    const { origin, spacing, gaps, counts } = (this.#lattices.plots ??= await api.lattice("plots", request, signal));
    const [sides, count] = [spacing.map((own) => own * gaps), 2 * PLOTS_ABOUT + 1];
    /** @type {Promise<[string, Plot]>[]} */
    const wanted = [];
    for (let index = 0; index < count * count; index++) {
      const steps = [index % count, Math.floor(index / count)];
      const part = steps.map(
        (step, axis) => Math.floor((place[axis] - origin[axis]) / sides[axis]) + step - PLOTS_ABOUT,
      );
      const corner = part.map((own, axis) => origin[axis] + own * sides[axis]);
      const away = place.map((own, axis) => own - clamp(own, corner[axis], corner[axis] + sides[axis]));
      if (part.some((own, axis) => own < 0 || own >= counts[axis]) || Math.hypot(...away) > 1.1 * REACH_OF_THINGS)
        continue;
      const load = async () =>
        this.#plots.get(String(part)) ?? {
          corner,
          things: this.#onMap(corner, await api.things({ ...request, part }, signal)),
        };
      wanted.push(load().then((plot) => [String(part), plot]));
    }
    this.#plots = new Map(await Promise.all(wanted));
    this.stand = { plots: [...this.#plots.values()], middle: place };
    return true;
  }

  /**
   * A job with a window shows only a part of its world.
   * @param {number[]} corner
   * @param {Float32Array} things
   */
  #onMap(corner, things) {
    const [[left, top], [width, depth]] = [along(this.#map.header.origin, corner, -1), this.#map.size];
    return things.filter((_, index) => {
      const first = index - (index % 7);
      const [x, z] = [things[first + 1] - left, things[first + 3] - top];
      return x >= 0 && x <= width && z >= 0 && z <= depth;
    });
  }
}

/**
 * @param {Frame} outer
 * @param {Frame} inner
 */
function holds(outer, inner) {
  const shares = [0, 1].flatMap((end) => outer.shares(along(inner.header.origin, inner.size, end)));
  return shares.every((share) => share > -1e-6 && share < 1 + 1e-6);
}
