// Draws a landscape with WebGL 2. Light and shadows are worked out once for each frame of ground, so that moving the
// camera costs little.

import { ramp } from "../overlays.js";
import { Patch, texture } from "./patch.js";
import { Program } from "./program.js";
import { along, unit } from "./vector.js";

/** @typedef {import("./landscape.js").Landscape} Landscape */

/**
 * @typedef {object} Look
 * @property {number[]} sun The way to it.
 * @property {import("../overlays.js").Overlay} overlay
 * @property {{ point: number[], radius: number }[]} starts
 */

const MOST_STARTS = 8;
const NAMES = ["common", "screen.vert", "backdrop.frag", "light.frag", "ground.vert", "ground.frag"];
const [COMMON, SCREEN, BACKDROP, LIGHT, GROUND_VERTEX, GROUND] = await Promise.all(
  NAMES.map(async (name) => (await fetch(`draw/${name}.glsl`)).text()),
);

export class Renderer {
  /** @type {Patch[]} */
  #patches = [];
  /** @type {Record<"backdrop" | "light" | "ground", Program> | null} */
  #programs = null;
  #canvas;
  #gl;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} redraw
   */
  constructor(canvas, redraw) {
    this.#canvas = canvas;
    this.#gl = canvas.getContext("webgl2", { alpha: false });
    this.isAvailable = Boolean(this.#gl);
    canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault();
      [this.#patches, this.#programs] = [[], null];
    });
    canvas.addEventListener("webglcontextrestored", redraw);
  }

  /**
   * @param {Landscape} landscape
   * @param {import("./camera.js").Camera} camera
   * @param {Look} look
   */
  draw(landscape, camera, { sun, overlay, starts }) {
    const gl = this.#gl;
    if (!gl || gl.isContextLost()) return;
    const program = (/** @type {string} */ vertex, /** @type {string} */ fragment) =>
      new Program(gl, COMMON + vertex, COMMON + fragment);
    const programs = (this.#programs ??= {
      backdrop: program(SCREEN, BACKDROP),
      light: program(SCREEN, LIGHT),
      ground: program(GROUND_VERTEX, GROUND),
    });
    const old = this.#patches;
    const patches = (this.#patches = landscape.frames.map(
      (frame) => old.find((own) => own.frame === frame) ?? new Patch(gl, frame),
    ));
    old.filter((own) => !patches.includes(own)).forEach((own) => own.release());

    const { isPlanet, hasWater, datum, heightScale, sea, top, bottom, halfSize } = landscape;
    const axes = camera.axes();
    // A planet turns under a sun that stays beside the camera.
    const toSun = isPlanet
      ? unit(along(along(along([0, 0, 0], axes[0], sun[0]), axes[1], sun[1] - sun[2]), axes[2], 0.85))
      : sun;
    const world = { isPlanet, hasWater, datum, heightScale, sea, top, bottom, halfSize, sun: toSun };
    gl.disable(gl.DEPTH_TEST);
    for (const patch of patches) {
      const litFor = String([heightScale, hasWater, isPlanet || sun]);
      if (patch.litFor === litFor) continue;
      patch.litFor = litFor;
      programs.light.use({
        ...world,
        ...uniformsOf("own", patch, landscape),
        ...uniformsOf("outer", patches[0], landscape),
      });
      fillLight(gl, patch);
    }

    const size = [this.#canvas.clientWidth, this.#canvas.clientHeight].map((side) =>
      Math.round(side * Math.min(devicePixelRatio, 2)),
    );
    if (this.#canvas.width !== size[0] || this.#canvas.height !== size[1])
      [this.#canvas.width, this.#canvas.height] = size;
    const view = { ...world, eye: camera.eye(), axes: axes.flat(), spread: camera.spread(), depths: camera.depths() };
    gl.viewport(0, 0, size[0], size[1]);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    programs.backdrop.use(view);
    gl.drawArrays(gl.TRIANGLES, 0, 3);

    const rings = Array.from({ length: MOST_STARTS }, (_, player) => starts[player]);
    const paint = {
      ramp: texture(gl, [256, 1], [gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE], ramp(overlay), gl.NEAREST),
      isGrey: Boolean(overlay.isGrey),
      hasClasses: Boolean(overlay.names),
      starts: rings.flatMap((start) => (start ? [start.point[0], start.point[2], start.radius] : [0, 0, 0])),
    };
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.CULL_FACE);
    for (const [level, patch] of [...patches.entries()].reverse()) {
      const inner = patches[level + 1];
      programs.ground.use({
        ...view,
        ...paint,
        ...uniformsOf("own", patch, landscape),
        ...uniformsOf("outer", patches[Math.max(level - 1, 0)], landscape),
        hole: inner ? landscape.rectangleOf(inner.frame) : [9, 9, 0, 0],
        vertices: patch.vertices,
      });
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, patch.indices);
      gl.drawElements(gl.TRIANGLES, patch.indexCount, gl.UNSIGNED_INT, 0);
    }
    gl.deleteTexture(paint.ramp);
  }
}

/**
 * @param {"own" | "outer"} role
 * @param {Patch} patch
 * @param {Landscape} landscape
 */
function uniformsOf(role, patch, landscape) {
  return {
    [`${role}Rectangle`]: landscape.rectangleOf(patch.frame),
    [`${role}Heights`]: landscape.hasWater ? patch.surface : patch.ground,
    [`${role}Colors`]: patch.colors,
    [`${role}Light`]: patch.light,
    [`${role}Overlay`]: patch.overlay,
  };
}

/**
 * Runs the program that is in use on every texel of a patch's light.
 * @param {WebGL2RenderingContext} gl
 * @param {Patch} patch
 */
function fillLight(gl, { light, size }) {
  const target = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, target);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, light, 0);
  gl.viewport(0, 0, size[0], size[1]);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.deleteFramebuffer(target);
  gl.bindTexture(gl.TEXTURE_2D, light);
  gl.generateMipmap(gl.TEXTURE_2D);
}
