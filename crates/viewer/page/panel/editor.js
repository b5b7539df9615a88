// The job as it is being changed on the page.

/** @typedef {import("../api.js").Json} Json */
/** @typedef {(string | number)[]} Path */

/**
 * @param {Json} value
 * @param {Path} path
 * @returns {Json}
 */
function at(value, path) {
  return path.reduce((parent, key) => parent?.[key], value);
}

/**
 * A copy of defaults whose seeds follow the job's again.
 * @param {Json} value
 */
function withoutSeeds(value) {
  return JSON.parse(JSON.stringify(value, (key, own) => (key === "seed" ? undefined : own)));
}

export class Editor {
  /** The job's text, which is the file's own until something is changed. */
  text = "";
  /** @type {Json} */
  keys = {};
  /** @type {Json} */
  unfolded = {};
  /** @type {Json} */
  resolved = {};
  #onChange;

  /** @param {(change: { isSliding?: boolean, isNewShape?: boolean }) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** @param {import("../api.js").Plan} plan Of `text`. */
  adopt({ keys, unfolded, resolved }) {
    Object.assign(this, structuredClone({ keys, unfolded, resolved }));
  }

  /**
   * What the job says there.
   * @param {Path} path
   */
  given(path) {
    return at(this.unfolded, path);
  }

  /**
   * What the engine takes there.
   * @param {Path} path
   */
  effective(path) {
    return this.given(path) ?? at(this.resolved, path);
  }

  /** @param {Record<string, Json>} keys Top-level keys, which leave a preset as it is. */
  setKeys(keys) {
    for (const job of [this.keys, this.unfolded]) Object.assign(job, keys);
    this.#changed({});
  }

  /**
   * Changes a part of the pipeline, for which a preset is written out.
   * @param {Path} path
   * @param {Json} value `undefined` goes back to the default.
   * @param {{ isSliding?: boolean, isNewShape?: boolean }} [change]
   */
  set(path, value, change = {}) {
    const [parent, key] = [this.#own(path.slice(0, -1)), path[path.length - 1]];
    if (value === undefined) delete parent[key];
    else parent[key] = value;
    this.#changed(change);
  }

  /**
   * Adds, removes or moves the items of a list in the pipeline.
   * @param {Path} path
   * @param {(list: Json[]) => void} rearrange
   */
  rearrange(path, rearrange) {
    rearrange(this.#own(path));
    // What was filled in no longer lines up with the list.
    at(this.resolved, path)?.splice(0);
    this.#changed({ isNewShape: true });
  }

  /**
   * The list or object there, written into the job first if only a default stood for it.
   * @param {Path} path
   * @returns {Json}
   */
  #own(path) {
    this.keys = this.unfolded;
    if (path.length === 0) return this.unfolded;
    return (this.#own(path.slice(0, -1))[path[path.length - 1]] ??= withoutSeeds(at(this.resolved, path) ?? {}));
  }

  /** @param {{ isSliding?: boolean, isNewShape?: boolean }} change */
  #changed(change) {
    this.text = JSON.stringify(this.keys);
    this.#onChange(change);
  }
}
