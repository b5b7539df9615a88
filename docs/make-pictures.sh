#!/usr/bin/env bash
# Remakes every picture in docs/pictures, each a preview by the engine.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# picture NAME SIDE KEYS
picture() {
  echo "{\"width\": $2, \"height\": $2, $3}" >"$scratch/$1.json"
  cargo run --quiet --release --bin heightmap-engine -- --job-file "$scratch/$1.json" \
    --output-file "$scratch/$1.heightmap" --export preview
  mv "$scratch/$1.preview.png" "docs/pictures/$1.png"
}

picture full 1024 '"seed": 7, "preset": "full"'
for preset in mountains canyons planet; do picture "$preset" 288 "\"seed\": 1, \"preset\": \"$preset\""; done
for file in crates/template/templates/*.txt; do
  template=$(basename "$file" .txt)
  picture "$template" 224 "\"seed\": 2, \"preset\": \"$template\""
done

ground='{"stage": "noise", "frequency": 0.006, "height_scale": 70}, {"stage": "remap", "min": -12, "max": 90}'
picture uneroded 224 "\"seed\": 4, \"pipeline\": [$ground]"
for stage in thermal_erosion hydraulic_erosion fluvial_erosion; do
  picture "$stage" 224 "\"seed\": 4, \"pipeline\": [$ground, \"$stage\"]"
done

picture skirmish 256 '"seed": 26, "preset": "skirmish"'
ground='{"stage": "noise", "frequency": 0.009, "persistence": 0.45}'
picture unplayable 224 "\"seed\": 3, \"pipeline\": [$ground]"
for symmetry in none mirror rotate; do
  picture "playable_$symmetry" 224 "\"seed\": 3, \"pipeline\": [$ground, {\"stage\": \"playable\", \"symmetry\": \"$symmetry\"}]"
done
