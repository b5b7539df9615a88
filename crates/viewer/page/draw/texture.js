// Makes textures, and draws into them.

/**
 * @param {WebGL2RenderingContext} gl
 * @param {number[]} size
 * @param {"floats" | "bytes" | "colors"} kind Colours get smaller copies, for seeing them from afar.
 * @param {ArrayBufferView | null} data
 * @param {{ repeats?: boolean[], rowLength?: number }} [layout]
 */
export function texture(gl, [width, height], kind, data, { repeats = [], rowLength = width } = {}) {
  const [internal, format, type] = {
    floats: [gl.R32F, gl.RED, gl.FLOAT],
    bytes: [gl.R8, gl.RED, gl.UNSIGNED_BYTE],
    colors: [gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE],
  }[kind];
  const filter = kind !== "floats" || gl.getExtension("OES_texture_float_linear") ? gl.LINEAR : gl.NEAREST;
  const own = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, own);
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  gl.pixelStorei(gl.UNPACK_ROW_LENGTH, rowLength);
  gl.texImage2D(gl.TEXTURE_2D, 0, internal, width, height, 0, format, type, data);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, kind === "colors" ? gl.LINEAR_MIPMAP_LINEAR : filter);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter);
  for (const [axis, wrap] of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T].entries()) {
    gl.texParameteri(gl.TEXTURE_2D, wrap, repeats[axis] ? gl.REPEAT : gl.CLAMP_TO_EDGE);
  }
  if (kind !== "colors") return own;
  if (data) gl.generateMipmap(gl.TEXTURE_2D);
  const slant = gl.getExtension("EXT_texture_filter_anisotropic");
  if (slant) gl.texParameterf(gl.TEXTURE_2D, slant.TEXTURE_MAX_ANISOTROPY_EXT, 4);
  return own;
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {WebGLTexture[]} targets The first is of colours.
 * @param {number[]} size
 * @param {() => void} draw
 */
export function drawInto(gl, targets, [width, height], draw) {
  const [buffer, places] = [gl.createFramebuffer(), targets.map((_, index) => gl.COLOR_ATTACHMENT0 + index)];
  gl.bindFramebuffer(gl.FRAMEBUFFER, buffer);
  places.forEach((place, index) => gl.framebufferTexture2D(gl.FRAMEBUFFER, place, gl.TEXTURE_2D, targets[index], 0));
  gl.drawBuffers(places);
  gl.viewport(0, 0, width, height);
  gl.clear(gl.COLOR_BUFFER_BIT);
  draw();
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.deleteFramebuffer(buffer);
  gl.bindTexture(gl.TEXTURE_2D, targets[0]);
  gl.generateMipmap(gl.TEXTURE_2D);
}
