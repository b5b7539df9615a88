// One use of a tool: a click, a drag, or a row of clicks.

import { distance, ring, simplified } from "./lines.js";

/** Less is a click. */
const PIXELS_OF_A_DRAG = 6;
const PIXELS_OF_TOLERANCE = 7;
/** A road may have no more. */
const MOST_POINTS = 64;

/** @typedef {{ place: number[], pixel: number[] }} Spot */

export class Pen {
  /** @type {Spot[]} */
  #spots = [];
  /** @type {Spot | null} */
  #pointer = null;
  #isPressed = false;
  #isDragged = false;

  /** @param {import("./features.js").Tool} tool */
  constructor(tool) {
    this.tool = tool;
  }

  /** @param {Spot} spot */
  press(spot) {
    const last = this.#spots.at(-1);
    [this.#isPressed, this.#pointer] = [true, spot];
    if (!last || distance(last.pixel, spot.pixel) >= PIXELS_OF_A_DRAG) this.#spots.push(spot);
  }

  /** @param {Spot} spot */
  move(spot) {
    this.#pointer = spot;
    if (!this.#isPressed || (this.#spots.length > 1 && !this.#isDragged)) return;
    this.#isDragged ||= distance(this.#spots[0].pixel, spot.pixel) >= PIXELS_OF_A_DRAG;
    if (this.#isDragged) this.#spots.push(spot);
  }

  /** Tells whether that ends the stroke. */
  release() {
    const wasPressed = this.#isPressed;
    this.#isPressed = false;
    return wasPressed && (this.#isDragged || ["point", "circle"].includes(this.tool.shape));
  }

  takeBack() {
    this.#spots.pop();
  }

  /** What is drawn so far, up to the pointer. */
  outline() {
    const places = [...this.#spots, ...(this.#pointer ? [this.#pointer] : [])].map((spot) => spot.place);
    if (this.#spots.length === 0 || this.tool.shape === "point") return [];
    if (this.tool.shape === "circle") return ring(places[0], distance(places[0], places[places.length - 1]));
    return this.tool.shape === "polygon" ? [...places, places[0]] : places;
  }

  /**
   * Nothing, if it has too few points.
   * @param {number} view The world units that the view spans.
   */
  stroke(view) {
    const [spots, { shape, size = 0 }] = [this.#spots, this.tool];
    const places = spots.map((spot) => spot.place);
    if (shape === "point" || shape === "circle") {
      const radius = this.#isDragged ? distance(places[0], places[places.length - 1]) : 0;
      return places.length > 0 ? { points: [places[0]], radius: radius || size * view } : null;
    }
    let kept = spots.map((spot) => spot.pixel);
    for (let tolerance = this.#isDragged ? PIXELS_OF_TOLERANCE : 0; kept.length > 1; tolerance = 2 * tolerance + 1) {
      if (tolerance > 0) kept = simplified(kept, tolerance);
      if (kept.length <= MOST_POINTS) break;
    }
    const points = spots.filter((spot) => kept.includes(spot.pixel)).map((spot) => spot.place);
    return points.length >= (shape === "line" ? 2 : 3) ? { points, radius: size * view } : null;
  }
}
