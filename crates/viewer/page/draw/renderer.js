// Draws a landscape with WebGL 2. Light and shadows are worked out once for each frame of ground, so that moving the
// camera costs little.

import { ramp } from "../overlays.js";
import { blockShape, blocksInSight, blocksOfPlanet, cellsUnder, holeIn } from "./blocks.js";
import { Cover, REACH_OF_THINGS } from "./cover.js";
import { Mesh } from "./mesh.js";
import { NOISE_SIDE, noiseTexels } from "./noise.js";
import { Patch } from "./patch.js";
import { Programs } from "./program.js";
import { drawInto, texture } from "./texture.js";
import { along, unit } from "./vector.js";

/** @typedef {import("./landscape.js").Landscape} Landscape */

/**
 * @typedef {object} Look
 * @property {number[]} sun The way to it.
 * @property {import("../overlays.js").Overlay} overlay
 * @property {{ point: number[], radius: number }[]} starts
 * @property {import("./cover.js").Stand | null} stand
 * @property {number} growth Of things and grass, from 0 to 1.
 */

const MOST_STARTS = 8;
/** A multiple of the period of each noise on the ground. */
const PERIOD_OF_NOISE = 4096;

/** @param {WebGL2RenderingContext} gl */
function toolsOf(gl) {
  return {
    programs: new Programs(gl),
    screen: new Mesh(gl, { vertices: [-1, -1, 3, -1, -1, 3], vertexSizes: [2] }),
    block: new Mesh(gl, blockShape()),
    cover: new Cover(gl),
    noise: texture(gl, [NOISE_SIDE, NOISE_SIDE], "colors", noiseTexels(), { repeats: [true, true] }),
  };
}

export class Renderer {
  /** @type {Patch[]} */
  #patches = [];
  /** @type {ReturnType<typeof toolsOf> | null} */
  #tools = null;
  /** @type {WebGLSync | null} */
  #endOfPicture = null;
  #canvas;
  #gl;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} redraw
   */
  constructor(canvas, redraw) {
    this.#canvas = canvas;
    this.#gl = canvas.getContext("webgl2", { alpha: false });
    canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault();
      [this.#patches, this.#tools, this.#endOfPicture] = [[], null, null];
    });
    canvas.addEventListener("webglcontextrestored", redraw);
  }

  /** Whether the graphics card is still at the last picture. */
  get isBusy() {
    const [gl, end] = [this.#gl, this.#endOfPicture];
    return Boolean(gl && end && gl.getSyncParameter(end, gl.SYNC_STATUS) === gl.UNSIGNALED);
  }

  /**
   * It throws if the browser cannot draw.
   * @param {Landscape} landscape
   * @param {import("./camera.js").Camera} camera
   * @param {Look} look
   */
  draw(landscape, camera, { sun, overlay, starts, stand, growth }) {
    const gl = this.#gl;
    if (!gl) throw new Error("This browser has no WebGL 2, or has it turned off.");
    if (gl.isContextLost()) return;
    const { programs, screen, block, cover, noise } = (this.#tools ??= toolsOf(gl));
    const { isPlanet, hasWater, datum, exaggeration, halfSize, frames } = landscape;
    const [side, sight, axes] = [isPlanet ? 1 : landscape.side, camera.sight(), camera.axes()];
    const inWorld = (/** @type {number[]} */ lengths) => lengths.map((length) => length * side);
    const [sea, top, bottom] = inWorld([landscape.sea, landscape.top, landscape.bottom]);
    // A planet turns under a sun that stays beside the camera.
    const toSun = isPlanet
      ? unit(along(along(along([0, 0, 0], axes[0], sun[0]), axes[1], sun[1] - sun[2]), axes[2], 0.85))
      : sun;
    const world = { isPlanet, hasWater, datum, exaggeration, side, sea, top, bottom, halfSize, sun: toSun };
    const eye = landscape.placeOf(sight.eye);
    const own = (/** @type {Patch} */ patch, role = "own") => uniformsOf(role, patch, landscape, eye);

    gl.disable(gl.DEPTH_TEST);
    gl.disable(gl.CULL_FACE);
    const patches = this.#patchesFor(gl, frames);
    for (const [level, patch] of patches.entries()) {
      const litFor = String([exaggeration, hasWater, isPlanet || sun]);
      if (patch.litFor === litFor) continue;
      patch.litFor = litFor;
      programs.get("light").use({ ...world, ...own(patch), ...uniformsOfOuter(patch, patches[level - 1], noise) });
      drawInto(gl, [patch.light, patch.farSun], patch.size, () => screen.draw());
    }

    const wide = patches.findLast(({ frame }) => Math.min(...frame.size) > 3 * REACH_OF_THINGS) ?? patches[0];
    const rings = Array.from({ length: MOST_STARTS }, (_, player) => starts[player] ?? { point: sight.eye, radius: 0 });
    const view = {
      ...world,
      ...own(wide, "wide"),
      eye: inWorld(sight.eye),
      axes: axes.flat(),
      spread: sight.spread,
      depths: inWorld(camera.depths()),
      outdoors: camera.outdoors(),
      noise,
      eyeInNoise: eye.map((position) => position % PERIOD_OF_NOISE),
      growth,
      ramp: texture(gl, [256, 1], "colors", ramp(overlay)),
      isGrey: Boolean(overlay.isGrey),
      hasClasses: Boolean(overlay.names),
      starts: inWorld(rings.flatMap(({ point, radius }) => [point[0] - sight.eye[0], point[2] - sight.eye[2], radius])),
    };
    const shown = growth > 0 ? stand : null;
    if (shown) Object.assign(view, cover.shade(programs.get("thing"), view, shown, sun, eye));
    else Object.assign(view, cover.noShadows);

    this.#clear(gl);
    if (shown) {
      programs.get("thing").use({ ...view, isShadow: false, fall: [0, 0] });
      cover.drawThings(shown, landscape, sight, growth);
      programs.get("grass").use({ ...view, ...own(patches[patches.length - 1]) });
      cover.drawGrass(landscape, sight);
    }
    gl.enable(gl.CULL_FACE);
    for (const [level, patch] of [...patches.entries()].reverse()) {
      programs.get(isPlanet ? "globe" : "ground").use({ ...view, ...own(patch), hole: holeIn(frames, level) });
      block.draw(isPlanet ? blocksOfPlanet(patch.frame) : blocksInSight(landscape, level, sight));
    }
    programs.get("backdrop").use(view);
    screen.draw();
    gl.deleteTexture(view.ramp);
    gl.deleteSync(this.#endOfPicture);
    this.#endOfPicture = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {import("../frame.js").Frame[]} frames
   */
  #patchesFor(gl, frames) {
    const old = this.#patches;
    this.#patches = frames.map((frame) => old.find((own) => own.frame === frame) ?? new Patch(gl, frame));
    old.filter((own) => !this.#patches.includes(own)).forEach((own) => own.release());
    return this.#patches;
  }

  /** @param {WebGL2RenderingContext} gl */
  #clear(gl) {
    const canvas = this.#canvas;
    const size = [canvas.clientWidth, canvas.clientHeight].map((own) =>
      Math.round(own * Math.min(devicePixelRatio, 2)),
    );
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    gl.viewport(0, 0, size[0], size[1]);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
  }
}

/**
 * @param {string} role
 * @param {Patch} patch
 * @param {Landscape} landscape
 * @param {number[]} eye Its place in the world.
 */
function uniformsOf(role, patch, { hasWater, frames }, eye) {
  const { origin, spacing, columns, rows } = patch.frame.header;
  return {
    [`${role}Corner`]: along(origin, eye, -1),
    [`${role}Spacing`]: spacing,
    [`${role}LastCell`]: [columns - 1, rows - 1],
    [`${role}Heights`]: hasWater ? patch.surface : patch.ground,
    [`${role}Bed`]: patch.ground,
    [`${role}Colors`]: patch.colors,
    [`${role}Materials`]: patch.materials,
    [`${role}Light`]: patch.light,
    [`${role}Overlay`]: patch.overlay,
    mapCells: cellsUnder(patch.frame, frames[0]),
  };
}

/**
 * @param {Patch} patch
 * @param {Patch | undefined} outer
 * @param {WebGLTexture} standIn For textures that are not read.
 */
function uniformsOfOuter({ frame }, outer, standIn) {
  const around = outer?.frame ?? frame;
  return {
    hasOuter: Boolean(outer),
    cornerInOuter: cellsUnder(around, frame).slice(0, 2),
    outerCellsInCell: frame.header.spacing.map((own, axis) => own / around.header.spacing[axis]),
    outerLight: outer?.light ?? standIn,
    outerFarSun: outer?.farSun ?? standIn,
  };
}
