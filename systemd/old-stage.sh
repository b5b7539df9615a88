# shellcheck shell=bash
# For install.sh: the pipeline's old Heightmap stage, whose units have the same names as ours.

old_units=(heightmap-queue.path heightmap-queue.service)

# The arguments of these two are the folder of units and the state folder. The units are kept with their drop-ins.
set_old_units_aside() {
  local unit path kept service=$1/heightmap-queue.service
  if [[ ! -e $service ]] || grep -qF .local/bin/heightmap-queue "$service"; then return; fi
  kept=$(mktemp -d -- "$2/replaced-units.XXXX")
  systemctl --user --quiet is-enabled heightmap-queue.path 2>/dev/null || touch -- "$kept/was-disabled"
  for unit in "${old_units[@]}"; do
    for path in "$1/$unit"{,.d}; do
      if [[ -e $path || -L $path ]]; then mv -t "$kept" -- "$path"; fi
    done
  done
  echo "Replaced the old stage's units, which are now in $kept"
}

put_old_units_back() {
  local folder path kept='' ours was_enabled=true
  for folder in "$2"/replaced-units.*/; do
    if [[ -d $folder && (-z $kept || $folder -nt $kept) ]]; then kept=$folder; fi
  done
  [[ -n $kept && ! -e $1/heightmap-queue.service ]] || return 0
  for path in "${old_units[@]/#/$1/}"; do
    # These were written for our units.
    if [[ -e $path.d ]]; then
      ours=${ours:-$(mktemp -d -- "$2/drop-ins.XXXX")}
      mv -t "$ours" -- "$path.d"
      echo "Moved $path.d to $ours"
    fi
  done
  if [[ -e $kept/was-disabled ]]; then was_enabled=false && rm -- "$kept/was-disabled"; fi
  find "$kept" -mindepth 1 -maxdepth 1 -exec mv -t "$1" -- {} +
  rmdir -- "$kept"
  echo "Put the old stage's units back in $1."
  $was_enabled || return 0
  if ! (systemctl --user daemon-reload && systemctl --user --quiet enable --now heightmap-queue.path) 2>/dev/null; then
    echo "They could not be started; try: systemctl --user enable --now heightmap-queue.path"
  fi
}

# The old stage's worker claimed NAME.json by renaming it to .processing_NAME.json.
put_back_old_claims() {
  local claim name slot
  for claim in "$1"/.processing_*.json; do
    [[ -e $claim ]] || continue
    name=${claim##*/.processing_}
    if [[ -e $1/$name ]]; then
      mkdir -p -- "$1/.queued"
      slot=$(mktemp -d -- "$1/.queued/old-stage.XXXX")
      mv -T -- "$claim" "$slot/$name"
      # Jobs go by their last rename, and the one in the inbox is the later.
      sleep 0.05
      touch -ac -- "$1/$name"
    else
      mv -T -- "$claim" "$1/$name"
    fi
    echo "Put back the job $name, which the old stage had not finished."
  done
}
