// Draws what stands on the ground: things, their shadows, and grass.

import { Mesh } from "./mesh.js";
import { MODELS, grassShape } from "./models.js";
import { drawInto, texture } from "./texture.js";
import { clamp } from "./vector.js";

/** @typedef {import("./program.js").Program} Program */
/** @typedef {import("./program.js").Uniforms} Uniforms */

/**
 * @typedef {object} Plot
 * @property {number[]} corner In the world.
 * @property {Float32Array} things As src/detail.rs sends them.
 */

/** @typedef {{ plots: Plot[], middle: number[] }} Stand */

/** From the eye, in metres. */
export const REACH_OF_THINGS = 1000;
const REACH_OF_NEAR_SHAPES = 110;
const ROOM_FOR_THE_EYE = 3;
const SIZE_OF_THING = 20;
const SIDE_OF_SHADOWS = 1024;
const TEXELS_OF_SHADOWS = [2048, 2048];
/** Squares of grass get wider, and so thinner, the further they reach. */
const SIDES_OF_GRASS = [4, 12];
const SQUARES_ABOUT = 3;
const FLOATS = 7;

export class Cover {
  #gl;
  #meshes;
  #grass;
  #shadows;
  /** @type {{ stand: Stand | null, sun: string }} */
  #shadowsOf = { stand: null, sun: "" };

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
    this.#meshes = MODELS.flatMap(({ shapes }) => shapes.map((shape) => new Mesh(gl, shape)));
    this.#grass = new Mesh(gl, grassShape());
    this.#shadows = texture(gl, TEXELS_OF_SHADOWS, "colors", null);
    const blank = texture(gl, [1, 1], "colors", new Uint8Array(4));
    this.noShadows = { shadows: blank, sideOfShadows: SIDE_OF_SHADOWS, eyeInShadows: [0, 0] };
  }

  /**
   * Brings the shadows up to date, and gives the uniforms that read them.
   * @param {Program} program
   * @param {Uniforms} uniforms
   * @param {Stand} stand
   * @param {number[]} sun
   * @param {number[]} eye Its place in the world.
   */
  shade(program, uniforms, stand, sun, eye) {
    const corner = stand.middle.map((own) => own - SIDE_OF_SHADOWS / 2);
    if (this.#shadowsOf.stand !== stand || this.#shadowsOf.sun !== String(sun)) {
      this.#shadowsOf = { stand, sun: String(sun) };
      const gl = this.#gl;
      const isInside = (/** @type {number} */ own) => own > 0 && own < SIDE_OF_SHADOWS;
      const lists = instancesOf(stand, corner, Number, (_, x, __, z) => (isInside(x) && isInside(z) ? [1, 1] : null));
      drawInto(gl, [this.#shadows], TEXELS_OF_SHADOWS, () => {
        // Red is for the sun, and green for the sky.
        for (const isSun of [true, false]) {
          gl.colorMask(isSun, !isSun, false, false);
          program.use({
            ...uniforms,
            ...this.noShadows,
            isShadow: true,
            fall: isSun ? [-sun[0] / sun[1], -sun[2] / sun[1]] : [0, 0],
          });
          this.#meshes.forEach((mesh, index) => mesh.draw(lists[index]));
        }
        gl.colorMask(true, true, true, true);
      });
    }
    return {
      ...this.noShadows,
      shadows: this.#shadows,
      eyeInShadows: eye.map((own, axis) => (own - corner[axis]) / SIDE_OF_SHADOWS),
    };
  }

  /**
   * With the program of things in use.
   * @param {Stand} stand
   * @param {import("./landscape.js").Landscape} landscape
   * @param {import("./camera.js").Sight} sight
   * @param {number} growth From 0 to 1.
   */
  drawThings(stand, landscape, sight, growth) {
    const heightOf = (/** @type {number} */ height) => (landscape.raised(height) - sight.eye[1]) * landscape.side;
    const lists = instancesOf(stand, landscape.placeOf(sight.eye), heightOf, (model, x, y, z) => {
      const distance = Math.sqrt(x * x + y * y + z * z);
      if (distance < ROOM_FOR_THE_EYE) return null;
      const size = growth * clamp(5 * (1 - distance / (MODELS[model].reach * REACH_OF_THINGS)), 0, 1);
      if (size === 0 || sight.planes.some((plane) => plane[0] * x + plane[1] * y + plane[2] * z < -SIZE_OF_THING))
        return null;
      return [Number(distance > REACH_OF_NEAR_SHAPES), size];
    });
    this.#meshes.forEach((mesh, index) => mesh.draw(lists[index]));
  }

  /**
   * With the program of grass in use.
   * @param {import("./landscape.js").Landscape} landscape
   * @param {import("./camera.js").Sight} sight
   */
  drawGrass(landscape, sight) {
    const [eye, squares] = [landscape.placeOf(sight.eye), /** @type {number[]} */ ([])];
    for (const side of SIDES_OF_GRASS) {
      const [reach, count] = [SQUARES_ABOUT * side, 2 * SQUARES_ABOUT + 1];
      if (landscape.clearance(sight.eye) * landscape.side > reach) continue;
      for (let index = 0; index < count * count; index++) {
        const own = [index % count, Math.floor(index / count)];
        const [x, z] = eye.map(
          (position, axis) => (Math.floor(position / side) + own[axis] - SQUARES_ABOUT) * side - position,
        );
        const corner = (/** @type {number[]} */ offset) =>
          offset.map((part, axis) => sight.eye[axis] + part / landscape.side);
        if (sight.meets(corner([x, -reach, z]), corner([x + side, reach, z + side]))) squares.push(x, z, side, reach);
      }
    }
    this.#grass.draw(squares);
  }
}

/**
 * A list for each shape of each model.
 * @param {Stand} stand
 * @param {number[]} from The place in the world from which theirs are taken.
 * @param {(height: number) => number} heightOf
 * @param {(model: number, x: number, y: number, z: number) => number[] | null} choose Gives a shape and a size.
 */
function instancesOf({ plots }, from, heightOf, choose) {
  const lists = Array.from({ length: 2 * MODELS.length }, () => /** @type {number[]} */ ([]));
  for (const { corner, things } of plots) {
    for (let at = 0; at < things.length; at += FLOATS) {
      const model = things[at];
      const x = corner[0] - from[0] + things[at + 1];
      const y = heightOf(things[at + 2]);
      const z = corner[1] - from[1] + things[at + 3];
      const choice = choose(model, x, y, z);
      if (choice)
        lists[2 * model + choice[0]].push(x, y, z, things[at + 4], things[at + 5] * choice[1], things[at + 6]);
    }
  }
  return lists;
}
