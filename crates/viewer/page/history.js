// The states of a job that undo and redo go through.

const MOST_STEPS = 100;

/** @template State */
export class History {
  /** @type {State[]} */
  past = [];
  /** @type {State[]} */
  future = [];

  /** @param {State} before What a change is about to replace. */
  record(before) {
    this.past = [...this.past, before].slice(-MOST_STEPS);
    this.future = [];
  }

  /**
   * The state to go to, if there is one.
   * @param {"undo" | "redo"} way
   * @param {State} present
   */
  step(way, present) {
    const [from, to] = way === "undo" ? [this.past, this.future] : [this.future, this.past];
    if (from.length > 0) to.push(present);
    return from.pop();
  }
}
