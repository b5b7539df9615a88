// Builds heightmap.wasm from the C library. It needs Rust, with `rustup target add wasm32-unknown-unknown`.

import binaryen from "binaryen";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";

const library = ["--package", "heightmap-c", "--crate-type", "cdylib", "--locked"];
const build = ["--target", "wasm32-unknown-unknown", "--profile", "web"];
const flags = [
  "-Ctarget-feature=+simd128",
  "-Csymbol-mangling-version=v0",
  // Unrolled loops add more size than speed.
  "-Cllvm-args=-unroll-runtime=false -Cllvm-args=-unroll-allow-partial=false",
];
const linking = [
  "--",
  // LLVM overrates the cost of choosing between vectors here, and would leave the hottest loops scalar.
  "-Cllvm-args=-force-vector-width=4",
  // The kernels' own crates have inlined what they need.
  "-Cllvm-args=-inline-threshold=10 -inlinehint-threshold=25 -unroll-threshold=40",
];
const command = ["rustc", ...library, ...build, "--message-format=json-render-diagnostics", ...linking];
console.error("Building the module, which takes some minutes the first time.");
const cargo = spawnSync("cargo", command, {
  cwd: new URL("../c", import.meta.url),
  env: { ...process.env, RUSTFLAGS: [process.env.RUSTFLAGS ?? "", ...flags].join(" ") },
  encoding: "utf8",
  maxBuffer: 1 << 26,
});
// Forcing a width makes LLVM remark on every loop.
if (cargo.status !== 0) throw cargo.error ?? new Error(cargo.stderr.replace(/^remark: .*\n/gm, ""));
const files = cargo.stdout.split("\n").flatMap((line) => (line && JSON.parse(line).filenames) || []);
const module = binaryen.readBinary(readFileSync(files.find((file) => file.endsWith("heightmap.wasm"))));

// A panic is a trap here, and nothing prints it. So its message and its place, which every caller passes, can go.
for (let index = 0; index < module.getNumFunctions(); index++) {
  const own = module.getFunctionByIndex(index);
  if (
    /^_RI?Nv\w*4core(9panicking\d+(panic|assert)|5slice5index16slice_index_fail|6(option|result)13\w+_failed)/.test(
      binaryen.getFunctionInfo(own).name,
    )
  ) {
    // Its types lack this.
    Object(binaryen).Function.setBody(own, module.unreachable());
  }
}
binaryen.setShrinkLevel(2);
module.runPasses(["remove-unused-module-elements", "dae", "dce", "remove-unused-names", "remove-unused-brs", "vacuum"]);
module.runPasses(["optimize-instructions", "simplify-locals", "vacuum", "coalesce-locals", "reorder-locals"]);
module.runPasses(["merge-blocks", "code-folding", "duplicate-function-elimination", "remove-unused-module-elements"]);
// By name, the copies of each generic function lie side by side, and gzip packs them far better.
module.runPasses(["reorder-functions-by-name", "strip-debug"]);
const bytes = Buffer.from(module.emitBinary());

// The places stay in the data, with this machine's paths. Each is four words: a path's address and length, a line, a column.
// The types lack these too.
const { offset, data } = Object(module).getDataSegmentInfo(Object(module).getDataSegmentByIndex(0));
const before = Buffer.from(data);
const after = bytes.subarray(bytes.indexOf(before));
for (let place = 0; place + 16 <= before.length; place += 4) {
  const start = before.readUInt32LE(place) - offset;
  const end = start + before.readUInt32LE(place + 4);
  if (start >= 0 && end > start && end < start + 4096 && /^[^\0]+\.rs\0$/.test(before.toString("latin1", start, end + 1))) {
    after.fill(0, start, end).fill(0, place, place + 16);
  }
}
writeFileSync(new URL("src/heightmap.wasm", import.meta.url), bytes);
