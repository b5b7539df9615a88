# shellcheck shell=bash
# A stand-in for the MapGenerator pipeline, with units like its stock ones, in the repository that $repository names.

pipeline=${repository:?}/MapGenerator
root=$pipeline/Heightmap
units=$HOME/.config/systemd/user
later_units=({tiler,weather,treeplanter}.{path,service})
mkdir -p "$pipeline"/{Heightmap,Tiler,WeatherAnalyses,TreePlanter}/{inbox,outbox,archive,failed} "$pipeline/SimulateCity" "$units"
# The units go through this link, which needs no quoting.
stages=$HOME/stages
ln -s "$pipeline" "$stages"

# add_stage FOLDER UNIT TRIGGER... <SCRIPT
add_stage() {
  { printf '#!/bin/bash\nshopt -s nullglob\ncd "%s"\n' "$stages/$1" && cat; } >"$pipeline/$1/worker.sh"
  printf '%s\n' '[Path]' "${@:3}" '[Install]' WantedBy=default.target >"$pipeline/$1/$2.path"
  printf '[Service]\nType=oneshot\nExecStart=/bin/bash %s\n' "$stages/$1/worker.sh" >"$pipeline/$1/$2.service"
  ln -s "$pipeline/$1/$2".{path,service} "$units"
  systemctl --user daemon-reload
  systemctl --user --quiet enable --now "$2.path"
}

# The sleeps are the stages' work. This one takes one map a start.
add_stage Tiler tiler "PathExistsGlob=$stages/Tiler/inbox/*.heightmap" <<'SCRIPT'
maps=(inbox/*.heightmap)
sleep 0.08
mv "${maps[0]}" archive && touch "outbox/$(basename "${maps[0]}" .heightmap).maptiles"
SCRIPT

# It takes all that it finds, and goes on for a while after it has looked.
add_stage WeatherAnalyses weather "PathModified=$stages/WeatherAnalyses/inbox" <<'SCRIPT'
for map in inbox/*.heightmap; do mv "$map" archive && touch "outbox/$(basename "$map" .heightmap).weather"; done
sleep 0.03
SCRIPT

# It works on the newest job that is ready as it starts.
add_stage TreePlanter treeplanter "PathChanged=$stages/"{{Heightmap,Tiler,WeatherAnalyses}/outbox,TreePlanter/inbox} <<'SCRIPT'
while read -r map; do
  id=${map%.heightmap}
  if [[ -e ../Tiler/outbox/$id.maptiles && -e ../WeatherAnalyses/outbox/$id.weather ]]; then
    sleep 0.25
    touch "outbox/$id.trees"
    break
  fi
done < <(ls -t ../Heightmap/outbox)
SCRIPT

# The old stage claims its jobs, and never ends.
add_stage Heightmap heightmap-queue "PathExistsGlob=$stages/Heightmap/inbox/*.json" <<'SCRIPT'
cd inbox
for job in *.json; do mv "$job" ".processing_$job"; done
sleep 999
SCRIPT
mkdir "$units/heightmap-queue.service.d"
printf '[Service]\nExecStart=\nExecStart=/bin/bash %s\n' "$stages/Heightmap/worker.sh" >"$units/heightmap-queue.service.d/old.conf"

# submit JOB_ID [SIDE] [INBOX]
submit() {
  printf '{"job_id": "%s", "map_width_in_cells": %d, "map_height_in_cells": %d, "random_seed": 1,
    "requested_at_utc": "2026-01-05T10:11:12Z"}' "$1" "${2:-64}" "${2:-64}" >"$HOME/next"
  mv "$HOME/next" "${3:-$root/inbox}/$1.json"
}

is_planted() { [[ -f $pipeline/TreePlanter/outbox/$1.trees ]]; }
has_arrived() { [[ -f $pipeline/Tiler/archive/$1.heightmap && -f $pipeline/WeatherAnalyses/archive/$1.heightmap ]]; }

# No later stage runs or is about to, at many looks in a row.
is_at_rest() {
  for _ in {1..10}; do
    [[ -z $(systemctl --user list-jobs --no-legend "${later_units[@]}") ]] || return 1
  done
}

# Submits jobs in turn, as the controller does, until one is left unfinished with nothing running.
hangs_within() {
  local number
  for number in $(seq "$1"); do
    submit "$2_$number"
    wait_until test -f "$root/archive/$2_$number.json"
    wait_until is_at_rest
    is_planted "$2_$number" || return 0
  done
  return 1
}
