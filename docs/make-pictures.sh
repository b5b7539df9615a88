#!/usr/bin/env bash
# Remakes every picture in docs/pictures, each an export of the engine or a view in its viewer.
# It needs Node.js and Chromium.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cargo build --quiet --release
npm install --silent --no-package-lock
engine() { target/release/heightmap-engine "$@"; }

# preview NAME: of the job of that name
preview() {
  engine --job-file "$scratch/$1.json" --output-file "$scratch/$1.heightmap" --export preview
  mv "$scratch/$1.preview.png" "docs/pictures/$1.png"
}

# picture NAME SIDE KEYS
picture() {
  echo "{\"width\": $2, \"height\": $2, $3}" >"$scratch/$1.json"
  preview "$1"
}

picture full 288 '"seed": 7, "preset": "full"'
for preset in mountains canyons planet; do picture "$preset" 288 "\"seed\": 1, \"preset\": \"$preset\""; done
for preset in highlands river_country earthlike; do picture "$preset" 513 "\"seed\": 2, \"preset\": \"$preset\""; done
engine --job-file "$scratch/earthlike.json" --output-file "$scratch/earthlike.heightmap" --export climate
mv "$scratch/earthlike.biome.png" docs/pictures/earthlike_biomes.png
for preset in glen islet fjords desert; do picture "$preset" 321 "\"seed\": 6, \"preset\": \"$preset\""; done
for preset in alps lowlands mesas volcanic_island mainland; do picture "$preset" 385 "\"seed\": 2, \"preset\": \"$preset\""; done
picture alps_near 2049 '"seed": 2, "preset": "alps", "window": {"x": 500, "y": 700, "width": 385, "height": 385}'
for file in crates/template/templates/*.txt; do
  template=$(basename "$file" .txt)
  picture "$template" 224 "\"seed\": 2, \"preset\": \"$template\""
done

ground='{"stage": "noise", "frequency": 0.006, "height_scale": 70}, {"stage": "remap", "min": -12, "max": 90}'
picture uneroded 224 "\"seed\": 4, \"pipeline\": [$ground]"
for stage in thermal_erosion hydraulic_erosion fluvial_erosion; do
  picture "$stage" 224 "\"seed\": 4, \"pipeline\": [$ground, \"$stage\"]"
done

island='"seed": 2, "preset": "volcanic_island"'
picture masked 129 "$island"

# mask SELECTOR KEYS [MAP]: of that island, by default
mask() {
  echo "{\"width\": 129, \"height\": 129, ${3:-$island}, \"exports\": [{\"kind\": \"mask\", \"mask\": {\"$1\": $2}}]}" >"$scratch/mask.json"
  engine --job-file "$scratch/mask.json" --output-file "$scratch/mask.heightmap"
  mv "$scratch/mask.mask.png" "docs/pictures/mask_$1.png"
}

points='[["15%", "25%"], ["80%", "15%"], ["55%", "50%"], ["85%", "85%"], ["25%", "75%"]]'
cp examples/sketch.png "$scratch"
mask height '{"from": 600, "falloff": 400}'
mask slope '{"from": 25, "falloff": 15}'
mask curvature '{"from": 0.005, "falloff": 0.005}'
mask flow '{"from": "0.2%", "falloff": "0.2%"}'
mask shore_distance '{"from": 0, "to": "3%", "falloff": "4%"}'
mask wear '{"from": 250, "falloff": 250}'
mask sediment '{"from": 20, "falloff": 20}'
mask bare_rock '{"from": 0.8, "falloff": 0.8}' '"seed": 5, "preset": "glen"'
mask water_distance '{"to": 10, "falloff": 80}' '"seed": 5, "preset": "glen"'
climate="$island, \"pipeline\": [{\"stage\": \"climate\", \"latitude\": 36, \"wind\": 270}]"
mask temperature '{"to": 12, "falloff": 4}' "$climate"
mask rainfall '{"from": 1100, "falloff": 500}' "$climate"
mask biome '"shrubland"' "$climate"
mask circle '{"radius": "28%", "falloff": "10%", "roughness": 0.6}'
mask rectangle '{"from": ["20%", "25%"], "to": ["80%", "60%"], "falloff": "15%"}'
mask polygon "{\"points\": $points, \"falloff\": \"4%\"}"
mask line "{\"points\": $points, \"width\": \"5%\", \"falloff\": \"5%\"}"
mask noise '{"size": "15%", "coverage": 0.4}'
mask image '"sketch.png"'
sed -E 's/("(width|height)": )769/\1449/' examples/designed_island.json >"$scratch/designed_island.json"
preview designed_island

picture skirmish 256 '"seed": 26, "preset": "skirmish"'
ground='{"stage": "noise", "frequency": 0.009, "persistence": 0.45}'
picture unplayable 224 "\"seed\": 3, \"pipeline\": [$ground]"
for symmetry in none mirror rotate; do
  picture "playable_$symmetry" 224 "\"seed\": 3, \"pipeline\": [$ground, {\"stage\": \"playable\", \"symmetry\": \"$symmetry\"}]"
done

# shellcheck source=.ci/blocks.sh
source .ci/blocks.sh
last_block json docs/tutorial.md >"$scratch/valley.json"
node .ci/viewer/screenshots.mjs "$scratch/valley.json" docs/pictures
