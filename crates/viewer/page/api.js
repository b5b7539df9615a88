// Asks the server. Its side is src/routes.rs.

import { Frame } from "./frame.js";

/**
 * A job's keys, or any part of them. Their shape is the schema's, which is known only when the page runs.
 * @typedef {any} Json
 */

/**
 * @typedef {object} Plan
 * @property {Json} keys The job as it was given.
 * @property {Json} unfolded The same with its preset written out.
 * @property {Json} resolved The same with every default filled in.
 * @property {string[]} warnings
 * @property {string} job The text of the job to show, which may end after an earlier stage.
 * @property {string} id
 * @property {number[]} cells
 * @property {boolean} isPlanet
 * @property {number[]} passes The cells a side of each view to ask for in turn.
 */

/** @typedef {{ message: string, key: string }} Fault */
/** @typedef {{ name: string, version: string, digest: string, job?: string, warnings?: string[], error?: Fault }} FileReport */
/** @typedef {{ schema: Json, presets: [string, string][], biomes: [string, number[]][], fileName: string | null }} Catalogue */
/** @typedef {string | { mask: number }} OverlayName */
/** @typedef {{ job: string, cells: number, overlay?: OverlayName, isFiner?: boolean, part?: Json }} SceneRequest */
/** @typedef {{ origin: number[], spacing: number[], gaps: number, counts: number[] }} Lattice */
/** @typedef {{ job: string, name?: string, digest: string, mayLoseComments?: boolean }} SaveRequest */

/** The engine's word on what is wrong with a job. */
export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor({ message, key }) {
    super(message);
    this.key = key;
  }
}

/**
 * @param {string} name
 * @param {object | null} body
 * @param {AbortSignal} [signal]
 */
async function ask(name, body, signal) {
  const post = body && { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${name}`, { ...post, signal });
  if (!response.ok) throw new Refusal({ message: await response.text(), key: "" });
  return response;
}

/**
 * @param {string} name
 * @param {object} body
 * @param {AbortSignal} signal
 * @returns {Promise<Json>} JSON, or else a buffer.
 */
async function work(name, body, signal) {
  const response = await ask(name, body, signal);
  const answer = await (response.headers.get("content-type")?.includes("json")
    ? response.json()
    : response.arrayBuffer());
  signal.throwIfAborted();
  if (answer.error) throw new Refusal(answer.error);
  return answer;
}

/** @returns {Promise<Catalogue>} */
export async function catalogue() {
  return (await ask("catalogue", null)).json();
}

/**
 * Waits until the job file differs from a version.
 * @param {string} version
 * @param {AbortSignal} signal
 * @returns {Promise<FileReport>}
 */
export async function fileAfter(version, signal) {
  return (await ask(`file?since=${version}`, null, signal)).json();
}

/**
 * @param {string} job
 * @param {number | null} stageCount
 * @param {AbortSignal} signal
 * @returns {Promise<Plan>}
 */
export function plan(job, stageCount, signal) {
  return work("plan", { job, stageCount }, signal);
}

/**
 * @param {SceneRequest} request
 * @param {AbortSignal} signal
 */
export async function view(request, signal) {
  return new Frame(await work("view", request, signal));
}

/**
 * Where the finest chunks lie, or the plots of things.
 * @param {"lattice" | "plots"} name
 * @param {SceneRequest} request
 * @param {AbortSignal} signal
 * @returns {Promise<Lattice>}
 */
export function lattice(name, request, signal) {
  return work(name, request, signal);
}

/**
 * @param {SceneRequest} request
 * @param {AbortSignal} signal
 */
export async function chunks(request, signal) {
  return new Frame(await work("chunks", request, signal));
}

/**
 * @param {SceneRequest} request
 * @param {AbortSignal} signal
 */
export async function things(request, signal) {
  return new Float32Array(await work("things", request, signal));
}

/**
 * @param {SaveRequest} request
 * @returns {Promise<FileReport & { ask?: "changed" | "comments" }>}
 */
export function save(request) {
  return work("save", request, new AbortController().signal);
}

/**
 * @param {string} job
 * @param {Json[]} exports
 * @param {AbortSignal} signal
 */
export async function zip(job, exports, signal) {
  return new Blob([await work("export", { job, exports }, signal)], { type: "application/zip" });
}

/**
 * @param {Json} keys
 * @param {AbortSignal} signal
 */
export async function thumbnail(keys, signal) {
  return createImageBitmap(new Blob([await work("thumbnail", { job: JSON.stringify(keys) }, signal)]));
}

/** @returns {Promise<{ stage: string, share: number } | null>} */
export async function progress(isOfExport = false) {
  return (await ask(`progress?export=${isOfExport}`, null)).json();
}
