// Fetches finer ground about the place that the camera looks at.

import * as api from "./api.js";

const MILLISECONDS_AT_REST = 200;
/** The most that the server sends a side. */
const CELLS = 1025;
/** Of each close-up's side, from far to near, in distances from the camera to its target. */
const SIDES = [6, 1.5];

export class CloseUps {
  #work = new AbortController();
  #timer = 0;
  /** @type {{ side: number, middle: number[], frame: import("./frame.js").Frame }[]} */
  #loaded = [];
  #onChange;
  #onFailure;

  /**
   * @param {(frames: import("./frame.js").Frame[]) => void} onChange From far to near.
   * @param {(error: unknown) => void} onFailure
   */
  constructor(onChange, onFailure) {
    this.#onChange = onChange;
    this.#onFailure = onFailure;
  }

  stop() {
    this.#work.abort();
    clearTimeout(this.#timer);
  }

  forget() {
    this.stop();
    this.#loaded = [];
  }

  /**
   * @param {import("./passes.js").Pass} pass
   * @param {number[]} middle In the world.
   * @param {number} distance From the camera, in world units.
   * @param {number} leastSpacing Between cells that are worth asking for.
   */
  follow(pass, middle, distance, leastSpacing) {
    this.stop();
    const { signal } = (this.#work = new AbortController());
    const load = () =>
      this.#load(pass, middle, distance, leastSpacing, signal).catch(
        (error) => signal.aborted || this.#onFailure(error),
      );
    this.#timer = window.setTimeout(load, MILLISECONDS_AT_REST);
  }

  /**
   * @param {import("./passes.js").Pass} pass
   * @param {number[]} middle
   * @param {number} distance
   * @param {number} leastSpacing
   * @param {AbortSignal} signal
   */
  async #load({ frame, request }, middle, distance, leastSpacing, signal) {
    const wanted = [];
    let spacing = Math.max(...frame.header.spacing);
    for (const factor of SIDES) {
      const halvings = Math.round(Math.log2((spacing * CELLS) / (factor * distance)));
      const finer = Math.max(spacing / 2 ** halvings, leastSpacing);
      if (finer > 0.75 * spacing || distance > 0.6 * Math.max(...frame.size)) continue;
      // The server widens it to whole cells, and it must still fit then.
      wanted.push(0.9 * finer * CELLS);
      spacing = finer;
    }
    const isKept = (/** @type {{ side: number, middle: number[] }} */ old, /** @type {number} */ side) =>
      old.side === side && Math.hypot(old.middle[0] - middle[0], old.middle[1] - middle[1]) < 0.12 * side;
    const loaded = [];
    for (const side of wanted) {
      const area = [-0.5, 0.5].map((share) => middle.map((position) => position + share * side));
      const old = this.#loaded.find((own) => isKept(own, side));
      loaded.push(old ?? { side, middle, frame: await api.view({ ...request, area, leastSpacing }, signal) });
    }
    if (loaded.length === this.#loaded.length && loaded.every((own, index) => own === this.#loaded[index])) return;
    this.#loaded = loaded;
    this.#onChange(loaded.map((own) => own.frame));
  }
}
