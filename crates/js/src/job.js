// Reading a job, and running it whole.

import { chunkOf } from "./chunk.js";
import { Handle, call, madeWithWarnings, readBytes, readLines, readText, result } from "./native.js";

/** @typedef {Record<string, ArrayBuffer | ArrayBufferView>} Imports The bytes of the files that a job names. */

/** @param {unknown} value */
function jsonOf(value) {
  // A seed may need 64 bits.
  return JSON.stringify(value, (_, own) => (typeof own === "bigint" ? String(own) : own)) ?? "null";
}

/**
 * @param {object | string} job
 * @param {Imports} [imports]
 */
export function parse(job, imports = {}) {
  return new Handle("files", "files_new").use((files) => {
    for (const [name, own] of Object.entries(imports)) {
      const bytes = own instanceof ArrayBuffer ? new Uint8Array(own) : own;
      if (!ArrayBuffer.isView(bytes)) throw new TypeError(`the import ${name} is no ArrayBuffer or typed array`);
      call("files_add", files, name, bytes, bytes.byteLength);
    }
    return new Handle("job", "job_parse", typeof job === "string" ? job : jsonOf(job), files);
  });
}

/** A job that has been read and checked, for making its whole map. */
export class Job {
  #handle;

  /**
   * @param {object | string} job An object, or the text of a job file.
   * @param {{ imports?: Imports }} [options]
   */
  constructor(job, { imports } = {}) {
    this.#handle = parse(job, imports);
    /** What was odd about it, or about its results so far. */
    this.warnings = readLines("job_warnings", this.#handle);
  }

  /** Its text with every default filled in, which gives the same map. */
  toString() {
    return readText("job_json", this.#handle);
  }

  /** The heights of the whole map, or of the job's window. */
  generate() {
    return madeWithWarnings(this.warnings, "chunk", "job_generate", this.#handle).use(chunkOf);
  }

  /**
   * The map's files by their suffixes, such as ".heightmap" and ".preview.png".
   * @param {(string | object)[]} exports As in a job: "preview", or {kind: "glb", max_error: 1}. With none, the job's own.
   * @returns {Record<string, Uint8Array<ArrayBuffer>>}
   */
  export(...exports) {
    const list = exports.length > 0 ? jsonOf(exports) : null;
    return madeWithWarnings(this.warnings, "files", "job_export", this.#handle, list).use((files) => {
      const [length] = new Int32Array(result("files_count", (count) => [files, count]));
      const names = Array.from({ length }, (_, index) => readText("files_name", files, index));
      return Object.fromEntries(names.map((name) => [name, new Uint8Array(readBytes("files_read", files, name))]));
    });
  }

  /** Gives back its memory now, and not when it is collected. */
  free() {
    this.#handle.free();
  }
}
