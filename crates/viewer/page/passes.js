// Fetches a job's ground: coarse at once, and then sharp. A newer change cancels older work.

import * as api from "./api.js";

/** While a slider moves, each first draft gets this long. Otherwise nothing would show until it stops. */
const MILLISECONDS_FOR_A_DRAFT = 500;

/** @typedef {{ plan: api.Plan, frame: import("./frame.js").Frame, request: api.SceneRequest, isFinal: boolean }} Pass */

/**
 * @typedef {object} Listener
 * @property {() => { job: string, stageCount: number | null }} wish What to show now.
 * @property {(plan: api.Plan) => api.OverlayName | undefined} planned Gives the overlay to ask for.
 * @property {(pass: Pass) => void} arrived
 * @property {(error: unknown) => void} failed
 */

export class Passes {
  #work = new AbortController();
  #isFirstPending = false;
  /** The timer of a change that waits for the first draft. */
  #waiting = 0;
  /** The job whose sharp ground the server has ready. */
  #readyJob = "";
  #listener;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** For a change that may be one of many. */
  restartSoon() {
    if (!this.#isFirstPending) this.restart();
    else this.#waiting ||= window.setTimeout(() => this.restart(), MILLISECONDS_FOR_A_DRAFT);
  }

  /** For when the job's files may have changed, and not only its text. */
  forget() {
    this.#readyJob = "";
  }

  async restart() {
    this.#work.abort();
    clearTimeout(this.#waiting);
    [this.#work, this.#waiting, this.#isFirstPending] = [new AbortController(), 0, true];
    const { signal } = this.#work;
    try {
      await this.#fetchAll(signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#isFirstPending = false;
      if (this.#waiting) this.restart();
      else this.#listener.failed(error);
    }
  }

  /** @param {AbortSignal} signal */
  async #fetchAll(signal) {
    const { job, stageCount } = this.#listener.wish();
    const plan = await api.plan(job, stageCount, signal);
    const overlay = this.#listener.planned(plan);
    if (plan.job !== this.#readyJob) this.forget();
    for (const cells of plan.passes.slice(this.#readyJob ? -1 : 0)) {
      const [request, isFinal] = [{ job: plan.job, cells, overlay }, cells === plan.passes.at(-1)];
      // A stage may refuse a draft's few cells, and still work on the map's.
      const frame = await api.view(request, signal).catch((error) => {
        if (isFinal || !(error instanceof api.Refusal)) throw error;
      });
      this.#isFirstPending = false;
      if (isFinal) this.#readyJob = plan.job;
      if (frame) this.#listener.arrived({ plan, frame, request, isFinal: isFinal && !this.#waiting });
      if (this.#waiting) return void this.restart();
    }
  }
}
