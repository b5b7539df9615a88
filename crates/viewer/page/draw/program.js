// The shaders, with their uniforms set by name.

const PREAMBLE = "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n";

/** @typedef {Record<string, number | boolean | number[] | WebGLTexture>} Uniforms */

/** The files of each program's two shaders. */
const FILES = {
  light: [["screen.vert"], ["light.frag"]],
  backdrop: [["screen.vert"], ["outdoors", "backdrop.frag"]],
  ground: [["ground.vert"], ["outdoors", "paint", "ground.frag"]],
  globe: [["globe.vert"], ["paint", "globe.frag"]],
  thing: [
    ["outdoors", "thing.vert"],
    ["outdoors", "thing.frag"],
  ],
  grass: [["outdoors", "grass.vert"], ["grass.frag"]],
};
const load = async (/** @type {string} */ name) => [name, await (await fetch(`draw/${name}.glsl`)).text()];
const TEXTS = Object.fromEntries(
  await Promise.all([...new Set(["common", ...Object.values(FILES).flat(2)])].map(load)),
);

/** Each is compiled when it is first needed. */
export class Programs {
  /** @type {Partial<Record<keyof FILES, Program>>} */
  #compiled = {};
  #gl;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
  }

  /** @param {keyof FILES} name */
  get(name) {
    const source = (/** @type {number} */ shader) =>
      ["common", ...FILES[name][shader]].map((own) => TEXTS[own]).join("");
    return (this.#compiled[name] ??= new Program(this.#gl, source(0), source(1)));
  }
}

export class Program {
  #gl;
  #program;
  #uniforms;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {string} vertexSource
   * @param {string} fragmentSource
   */
  constructor(gl, vertexSource, fragmentSource) {
    const program = gl.createProgram();
    for (const [type, source] of new Map([
      [gl.VERTEX_SHADER, vertexSource],
      [gl.FRAGMENT_SHADER, fragmentSource],
    ])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, PREAMBLE + source);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader) ?? "");
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? "");
    this.#gl = gl;
    this.#program = program;
    this.#uniforms = Array.from({ length: gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS) }, (_, index) => {
      const { name, type } = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(program, index));
      return { name: name.replace("[0]", ""), type, location: gl.getUniformLocation(program, name) };
    });
  }

  /** @param {Uniforms} values Those that the shaders do not use are ignored. */
  use(values) {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    let unit = 0;
    for (const { name, type, location } of this.#uniforms) {
      const value = values[name];
      if (value === undefined) throw new Error(`a shader reads ${name}, which has no value`);
      if (value instanceof WebGLTexture) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, value);
        gl.uniform1i(location, unit++);
      } else if (!Array.isArray(value)) gl.uniform1f(location, Number(value));
      else if (type === gl.FLOAT_MAT3) gl.uniformMatrix3fv(location, false, value);
      else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, value);
      else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, value);
      else gl.uniform4fv(location, value);
    }
  }
}
