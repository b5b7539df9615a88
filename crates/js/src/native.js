// The functions of heightmap.h, in WebAssembly.

/** @typedef {number | bigint | string | ArrayBufferView | Handle | null} Argument */

const SHORT_BUFFER = 3;
const RESULT_BYTES = 128;

/** A bad job, or a chunk or a place that is off the map. */
export class HeightmapError extends Error {
  name = "HeightmapError";
}

/** @type {{ memory: WebAssembly.Memory, functions: Record<string, (...numbers: (number | bigint)[]) => number> } | undefined} */
let loaded;
/** @type {Promise<void> | undefined} */
let loading;

/**
 * Loads the module, once.
 * @param {URL | string | BufferSource | WebAssembly.Module} [source] By default, the heightmap.wasm of this package.
 * @returns {Promise<void>}
 */
export function init(source = new URL("heightmap.wasm", import.meta.url)) {
  loading ??= load(source).catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

/** @param {URL | string | BufferSource | WebAssembly.Module} source */
async function load(source) {
  const own = source instanceof URL || typeof source === "string" ? await download(source) : source;
  const module = own instanceof WebAssembly.Module ? own : await WebAssembly.compile(/** @type {BufferSource} */ (own));
  const { memory, ...functions } = /** @type {any} */ ((await WebAssembly.instantiate(module)).exports);
  loaded = { memory, functions };
}

/** @param {URL | string} address */
async function download(address) {
  // Node cannot fetch a file. Unlike an import, this way to its modules does not upset a bundler.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  if (files && !/^https?:/.test(String(address))) return files.readFile(address);
  const response = await fetch(address);
  if (!response.ok) throw new Error(`cannot load ${address}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

function module() {
  if (!loaded) throw new Error("heightmap is not loaded; first await init()");
  return loaded;
}

/**
 * It holds only until the next call, which may move the memory.
 * @param {number} pointer
 * @param {number} [size]
 */
function bytesAt(pointer, size) {
  return new Uint8Array(module().memory.buffer, pointer >>> 0, size);
}

/**
 * @template T
 * @param {number} size
 * @param {(pointer: number) => T} use
 */
function withRoom(size, use) {
  const { functions } = module();
  const pointer = size < 2 ** 31 ? functions.heightmap_allocate(size) : 0;
  if (pointer === 0) throw new RangeError(`WebAssembly has no room for ${size} bytes`);
  try {
    return use(pointer);
  } finally {
    functions.heightmap_release(pointer, size);
  }
}

/**
 * Text and arrays are copied in for the call.
 * @param {string} name
 * @param {Argument[]} values
 * @returns {number}
 */
function statusOf(name, values) {
  const index = values.findIndex((value) => typeof value === "string" || ArrayBuffer.isView(value));
  if (index < 0) {
    const numbers = values.map((value) => (value instanceof Handle ? value.pointer : (value ?? 0)));
    return module().functions[`heightmap_${name}`](.../** @type {(number | bigint)[]} */ (numbers));
  }
  const value = /** @type {string | ArrayBufferView} */ (values[index]);
  if (typeof value === "string" && value.includes("\0")) throw new HeightmapError("the text has a zero character");
  const view = typeof value === "string" ? new TextEncoder().encode(`${value}\0`) : value;
  return withRoom(view.byteLength, (pointer) => {
    bytesAt(pointer).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return statusOf(
      name,
      values.map((own, place) => (place === index ? pointer : own)),
    );
  });
}

/** @param {number} status */
function check(status) {
  if (status === 0) return;
  const text = bytesAt(module().functions.heightmap_last_error());
  throw new HeightmapError(new TextDecoder().decode(text.subarray(0, text.indexOf(0))));
}

/**
 * @param {string} name
 * @param {Argument[]} values
 */
export function call(name, ...values) {
  check(statusOf(name, values));
}

/**
 * Gives what a function writes to the pointer that `values` gets.
 * @param {string} name
 * @param {(result: number) => Argument[]} values
 * @param {number} [size]
 */
export function result(name, values, size = RESULT_BYTES) {
  return withRoom(size, (pointer) => {
    call(name, ...values(pointer));
    return bytesAt(pointer, size).slice().buffer;
  });
}

/**
 * For a function that fills a buffer.
 * @param {string} name
 * @param {Argument[]} values
 */
export function readBytes(name, ...values) {
  const size = withRoom(4, (pointer) => {
    const status = statusOf(name, [...values, null, 0, pointer]);
    check(status === SHORT_BUFFER ? 0 : status);
    return new Uint32Array(bytesAt(pointer, 4).slice().buffer)[0];
  });
  return result(name, (buffer) => [...values, buffer, size, null], size);
}

/**
 * @param {string} name
 * @param {Argument[]} values
 */
export function readText(name, ...values) {
  return new TextDecoder().decode(readBytes(name, ...values).slice(0, -1));
}

/**
 * @param {string} name
 * @param {Handle} handle
 */
export function readLines(name, handle) {
  return readText(name, handle).split("\n").filter(Boolean);
}

/**
 * WebAssembly would silently make a whole number of anything.
 * @param {Record<string, number>} named
 */
export function wholeNumbers(named) {
  for (const [name, number] of Object.entries(named)) {
    if (number !== (number | 0)) throw new HeightmapError(`${name}: found ${number}; allowed: a whole number`);
  }
  return Object.values(named);
}

/** @type {FinalizationRegistry<[string, number]>} */
const forgotten = new FinalizationRegistry(([kind, pointer]) => statusOf(`${kind}_free`, [pointer]));

/** What a function makes. */
export class Handle {
  #kind;
  #pointer = 0;

  /**
   * @param {string} kind
   * @param {string} name
   * @param {Argument[]} values
   */
  constructor(kind, name, ...values) {
    this.#kind = kind;
    this.#pointer = new Int32Array(result(name, (made) => [...values, made]))[0];
    forgotten.register(this, [kind, this.#pointer], this);
  }

  get pointer() {
    if (this.#pointer === 0) throw new Error(`this ${this.#kind} has been freed`);
    return this.#pointer;
  }

  free() {
    forgotten.unregister(this);
    statusOf(`${this.#kind}_free`, [this.#pointer]);
    this.#pointer = 0;
  }

  /**
   * It is freed afterwards.
   * @template T
   * @param {(handle: Handle) => T} work
   */
  use(work) {
    try {
      return work(this);
    } finally {
      this.free();
    }
  }
}

/**
 * For a function that takes a control. Its warnings are added to a list.
 * @param {string[]} warnings
 * @param {string} kind
 * @param {string} name
 * @param {Argument[]} values
 */
export function madeWithWarnings(warnings, kind, name, ...values) {
  return new Handle("control", "control_new").use((control) => {
    const made = new Handle(kind, name, ...values, control);
    warnings.push(...readLines("control_warnings", control).filter((line) => !warnings.includes(line)));
    return made;
  });
}
