// The job as it is being changed on the page.

import { History } from "../history.js";

/** @typedef {import("../api.js").Json} Json */
/** @typedef {{ text: string, keys: Json, unfolded: Json, resolved: Json }} State */

/**
 * @typedef {object} Change
 * @property {boolean} [isSliding] One of many, which are undone together.
 * @property {boolean} [isNewShape] The controls must be made again.
 * @property {boolean} [isNewText] They must, once the server has read it.
 * @property {boolean} [isNewSubject] It is another map altogether.
 */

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
  /** @type {History<State>} */
  history = new History();
  #isSliding = false;
  #onChange;

  /** @param {(change: Change) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    for (const type of ["pointerup", "keyup"]) window.addEventListener(type, () => (this.#isSliding = false));
  }

  /** @param {import("../api.js").Plan} plan Of `text`. */
  adopt({ keys, unfolded, resolved }) {
    Object.assign(this, structuredClone({ keys, unfolded, resolved }));
  }

  /**
   * @param {string} text Of a whole job.
   * @param {Change} [change]
   */
  load(text, change = {}) {
    if (this.text && text !== this.text) this.history.record(this.#state());
    this.text = text;
    this.#onChange({ ...change, isNewText: true });
  }

  /** @param {"undo" | "redo"} way */
  step(way) {
    const state = this.history.step(way, this.#state());
    if (!state) return;
    Object.assign(this, state);
    this.#onChange({ isNewShape: true });
  }

  /** All that `restore` needs. */
  work() {
    return { present: this.#state(), past: this.history.past, future: this.history.future };
  }

  /** @param {ReturnType<Editor["work"]>} work */
  restore({ present, past, future }) {
    Object.assign(this, present);
    Object.assign(this.history, { past, future });
    this.#onChange({ isNewShape: true, isNewSubject: true });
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
    this.edit(() => [this.keys, this.unfolded].forEach((job) => Object.assign(job, keys)));
  }

  /**
   * Changes a part of the pipeline, for which a preset is written out.
   * @param {Path} path
   * @param {Json} value `undefined` goes back to the default.
   * @param {Change} [change]
   */
  set(path, value, change) {
    this.edit(() => this.put(path, value), change);
  }

  /**
   * Adds, removes or moves the items of a list in the pipeline.
   * @param {Path} path
   * @param {(list: Json[]) => void} rearrange
   */
  rearrange(path, rearrange) {
    this.edit(() => rearrange(this.list(path)), { isNewShape: true });
  }

  /**
   * One step of the history.
   * @param {() => void} make It may call `put` and `list`.
   * @param {Change} [change]
   */
  edit(make, change = {}) {
    if (!(this.#isSliding && change.isSliding)) this.history.record(this.#state());
    this.#isSliding = Boolean(change.isSliding);
    make();
    this.text = JSON.stringify(this.keys);
    this.#onChange(change);
  }

  /**
   * @param {Path} path
   * @param {Json} value
   */
  put(path, value) {
    const [parent, key] = [this.#own(path.slice(0, -1)), path[path.length - 1]];
    if (value === undefined) delete parent[key];
    else parent[key] = value;
  }

  /**
   * A list to rearrange.
   * @param {Path} path
   * @returns {Json[]}
   */
  list(path) {
    if (!Array.isArray(this.effective(path))) this.put(path, []);
    const [list, resolved] = [this.#own(path), at(this.resolved, path)];
    // What was filled in no longer lines up with the list.
    if (Array.isArray(resolved)) resolved.splice(0);
    return list;
  }

  #state() {
    return structuredClone({ text: this.text, keys: this.keys, unfolded: this.unfolded, resolved: this.resolved });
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
}
