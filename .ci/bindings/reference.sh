# shellcheck shell=bash
# Source this to go to a new folder outside the checkout, with job.json and the files that the engine makes of it.
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
cp "$checkout/.ci/bindings/job.json" .
python3 -c 'import sys; sys.stdout.buffer.write(b"".join((x * y * 70).to_bytes(2, "little") for y in range(30) for x in range(30)))' >start.r16
"$checkout/target/debug/heightmap-engine" --job-file job.json --output-file map.heightmap
