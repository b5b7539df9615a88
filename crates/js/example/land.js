// Keeps chunks about the camera, fine nearby and coarse far off.

import { discard, modelOf } from "./models.js";

/** @typedef {import("./worker.js").Address} Address */
/** @typedef {{ model: import("three").Mesh, chunk: import("heightmap").Chunk }} Tile */

const SIZE = 65;
const MOST_TILES = 500;

const keyOf = (/** @type {Address} */ { level, column, row }) => `${level} ${column} ${row}`;

export class Land {
  /** From the one that was needed longest ago. @type {Map<string, Tile>} */
  #tiles = new Map();
  /** @type {Map<Worker, string>} */
  #making = new Map();
  /** @type {Address[]} */
  #missing = [];
  /** The height of the finest ground under the camera. */
  below = 0;

  /**
   * @param {import("three").Scene} scene
   * @param {Worker[]} workers
   * @param {{ corner: number[], side: number, cells: number }} world
   */
  constructor(scene, workers, world) {
    this.workers = workers;
    this.world = world;
    for (const worker of workers) {
      worker.onmessage = ({ data: chunk }) => {
        const model = modelOf(chunk);
        model.visible = false;
        scene.add(model);
        this.#tiles.set(this.#making.get(worker) ?? "", { model, chunk });
        this.#making.delete(worker);
        this.#ask();
      };
    }
  }

  /**
   * Gives how many chunks are shown, and how many are still to come.
   * @param {import("three").Vector3} eye
   */
  follow(eye) {
    this.#tiles.forEach(({ model }) => (model.visible = false));
    this.#missing = [];
    const whole = { column: 0, row: 0, size: SIZE, level: Math.log2(this.world.cells / (SIZE - 1)) };
    const shown = this.#touch(whole) ? this.#show(whole, eye) : 0;
    [...this.#tiles].slice(0, -MOST_TILES).forEach(([key, { model }]) => this.#tiles.delete(key) && discard(model));
    this.#missing.sort((one, other) => this.#widthsTo(one, eye) - this.#widthsTo(other, eye));
    const waiting = this.#missing.length;
    this.#ask();
    return { shown, waiting };
  }

  /**
   * One that is near gives way to its quarters, once all four are made.
   * @param {Address} address
   * @param {import("three").Vector3} eye
   * @returns {number}
   */
  #show(address, eye) {
    const { column, row, level } = address;
    const quarters = [0, 1, 2, 3].map((own) => ({
      size: SIZE,
      level: level - 1,
      column: 2 * column + (own % 2),
      row: 2 * row + (own >> 1),
    }));
    if (level > 0 && this.#widthsTo(address, eye) < 1.3 && quarters.map((own) => this.#touch(own)).every(Boolean)) {
      return quarters.reduce((sum, own) => sum + this.#show(own, eye), 0);
    }
    const { model, chunk } = /** @type {Tile} */ (this.#tiles.get(keyOf(address)));
    const [x, z] = [eye.x, eye.z].map((own, axis) => Math.round((own - chunk.origin[axis]) / chunk.spacing[axis]));
    if (x >= 0 && x < SIZE && z >= 0 && z < SIZE) this.below = (chunk.surface ?? chunk.heights)[z * SIZE + x];
    model.visible = true;
    return 1;
  }

  /**
   * From its middle.
   * @param {Address} address
   * @param {import("three").Vector3} eye
   */
  #widthsTo({ column, row, level }, eye) {
    const { corner, side, cells } = this.world;
    const width = (side / cells) * (SIZE - 1) * 2 ** level;
    const [x, z] = [corner[0] + (column + 0.5) * width, corner[1] + (row + 0.5) * width];
    return Math.hypot(x - eye.x, eye.y - this.below, z - eye.z) / width;
  }

  /**
   * Notes that it is needed, and gives it if it is made.
   * @param {Address} address
   */
  #touch(address) {
    const tile = this.#tiles.get(keyOf(address));
    if (tile && this.#tiles.delete(keyOf(address))) this.#tiles.set(keyOf(address), tile);
    else this.#missing.push(address);
    return tile;
  }

  #ask() {
    const isNew = (/** @type {string} */ key) => !this.#tiles.has(key) && ![...this.#making.values()].includes(key);
    for (const worker of this.workers.filter((own) => !this.#making.has(own))) {
      const address = this.#missing.find((own) => isNew(keyOf(own)));
      if (!address) return;
      this.#making.set(worker, keyOf(address));
      worker.postMessage(address);
    }
  }
}
