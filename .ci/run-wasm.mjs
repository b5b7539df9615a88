// Runs a WebAssembly program that imports nothing. A panic is a trap, which ends node with its stack.

import { readFile } from "node:fs/promises";

const { instance } = await WebAssembly.instantiate(await readFile(process.argv[2]));
process.exitCode = /** @type {(count: number, list: number) => number} */ (instance.exports.main)(0, 0);
