// Makes the golden jobs on another platform, and compares their hashes with golden.txt. One more job has every export, whose
// bytes must be those that the engine gives here.
//
//     node .ci/golden.mjs COMMAND...     an engine, with its emulator before it
//     node .ci/golden.mjs MODULE.js      the JavaScript package

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";

/** @typedef {(job: object) => Promise<Record<string, Uint8Array>>} Maker */

// The ignored test write_the_golden_jobs fills it.
const FOLDER = "target/tmp/golden";
const linesOf = (/** @type {string} */ path) => readFileSync(path, "utf8").trim().split("\n");
const hashOf = (/** @type {Uint8Array[]} */ ...parts) =>
  createHash("sha256").update(Buffer.concat(parts)).digest("hex").slice(0, 32);

/**
 * @param {string[]} command
 * @returns {Maker}
 */
function byProgram([program, ...rest]) {
  return async (job) => {
    const cwd = mkdtempSync(join(tmpdir(), "golden-"));
    cpSync(FOLDER, cwd, { recursive: true });
    writeFileSync(join(cwd, "job.json"), JSON.stringify(job));
    await promisify(execFile)(program, [...rest, "--job-file", "job.json", "--output-file", "map.heightmap"], { cwd });
    const names = readdirSync(cwd).filter((name) => name.startsWith("map"));
    const files = Object.fromEntries(names.map((name) => [name.slice("map".length), readFileSync(join(cwd, name))]));
    rmSync(cwd, { recursive: true });
    return files;
  };
}

/**
 * @param {string} path
 * @returns {Promise<Maker>}
 */
async function byModule(path) {
  const { Job, init } = await import(resolve(path));
  await init();
  const imports = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name))]));
  return async (job) => new Job(job, { imports }).export();
}

const command = process.argv.slice(2);
const make = command[0].endsWith(".js") ? await byModule(command[0]) : byProgram(command);
const [jobs, golden] = [linesOf(`${FOLDER}/jobs.jsonl`), linesOf("crates/engine/tests/engine/golden.txt")];
assert.equal(jobs.length, golden.length);

const waiting = jobs.entries();
const makeSome = async () => {
  for (const [index, job] of waiting) {
    const files = await make({ ...JSON.parse(job), exports: ["f32"] });
    assert.equal(hashOf(files[".heightmap"], files[".f32"]), golden[index].slice(0, 32), job);
  }
};
await Promise.all(Array.from({ length: availableParallelism() }, makeSome));

const exports = [
  ...readFileSync("docs/reference.md", "utf8")
    .split("\n## Exports")[1]
    .split("\n## ")[0]
    .matchAll(/^### `(\w+)`/gm),
];
const job = {
  job_id: "map",
  width: 97,
  height: 81,
  preset: "islet",
  pipeline: ["road"],
  exports: exports.map(([, kind]) => kind),
};
const [there, here] = await Promise.all(
  [make, byProgram([resolve("target/debug/heightmap-engine")])].map(async (maker) =>
    Object.fromEntries(Object.entries(await maker(job)).map(([suffix, bytes]) => [suffix, hashOf(bytes)])),
  ),
);
assert.ok(".scatter.csv" in here);
assert.deepEqual(there, here);
console.log(`${jobs.length} golden jobs and ${Object.keys(here).length} files of exports are the same`);
