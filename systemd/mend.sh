# shellcheck shell=bash
# For install.sh --mend-units: drop-ins without which the pipeline's later stages hang after a job or two.

# It sorts before the override.conf of `systemctl edit`, so the user's own settings win.
drop_in=50-heightmap.conf

unit_property() {
  systemctl --user show --value --property "$2" -- "$1"
}

# Prints a stage and its path unit on each line. A unit is the stage's if it watches its inbox. One that has been
# mended by hand may not, and goes by its usual name if it watches the pipeline at all.
path_units_in() {
  local unit watched stage found
  {
    systemctl --user list-unit-files --type path --no-legend || true
    systemctl --user list-units --type path --all --plain --no-legend
  } | awk '$1 !~ /^heightmap-queue\.|@\./ { print $1 }' | sort -u | while read -r unit; do
    found=''
    while IFS= read -r watched; do
      watched=$(realpath -m -- "${watched% (*}")/
      for stage in Tiler WeatherAnalyses TreePlanter; do
        if [[ $watched == "$(realpath -m -- "$1/$stage/inbox")"/* ]]; then found=$stage; fi
      done
      if [[ $unit == treeplanter.path && $watched == "$1"/* ]]; then found=TreePlanter; fi
    done < <(unit_property "$unit" Paths | grep .)
    [[ -z $found ]] || echo "$found $unit"
  done
}

# The arguments are the folder of units, the unit, what the drop-in is for, and its lines.
write_drop_in() {
  mkdir -p -- "$1/$2.d"
  printf '%s\n' "# Written by Heightmap's install.sh --mend-units: $3." "${@:4}" >"$1/$2.d/$drop_in"
  echo "Wrote $1/$2.d/$drop_in: $3."
}

# The arguments are the folder of units, and the state folder.
remove_drop_ins() {
  local file
  for file in "$1"/*.d/"$drop_in"; do
    [[ -e $file ]] || continue
    rm -- "$file"
    rmdir --ignore-fail-on-non-empty -- "${file%/*}"
    echo "Removed $file."
  done
  rm -f -- "$2/mended"
}

# A path unit fails when its service trips the start limit, and then wakes it no more.
revive() {
  local path=$1 service
  service=$(unit_property "$path" Unit)
  if systemctl --user --quiet is-failed -- "$path" "$service"; then
    systemctl --user reset-failed -- "$path" "$service" 2>/dev/null || true
    # It has missed what arrived meanwhile. With nothing to do, the Tiler's would fail.
    [[ $2 != TreePlanter ]] || systemctl --user start --no-block -- "$service"
    systemctl --user restart -- "$path"
    echo "Revived $path and $service."
  else
    systemctl --user try-restart -- "$path"
  fi
}

# The arguments are the stages' folder, the folder of units, and the state folder.
mend_units() {
  # The drop-ins go through a link, so that no path needs quoting in them.
  local stages=%h/.local/share/heightmap/mended units=$2 found stage path service earlier=()
  remove_drop_ins "$units" "$3" >/dev/null
  systemctl --user daemon-reload
  found=$(path_units_in "$1")
  if [[ -z $found ]]; then
    echo "No path unit watches the Tiler, WeatherAnalyses or TreePlanter in $1. Run this again once they are installed."
    return
  fi
  ln -sfnT -- "$1" "$3/mended"
  while read -r stage path; do
    [[ $stage == TreePlanter ]] || earlier+=("$(unit_property "$path" Unit)")
  done <<<"$found"
  while read -r stage path; do
    service=$(unit_property "$path" Unit)
    if [[ $stage == TreePlanter ]]; then
      write_drop_in "$units" "$service" "no start limit, and it waits for the stages before it" \
        '[Unit]' StartLimitIntervalSec=0 "After=${earlier[*]}" '[Service]' 'ExecStartPre=/bin/sleep 0.5'
      write_drop_in "$units" "$path" "only the Tiler's output wakes it" \
        '[Path]' PathChanged= "PathChanged=$stages/Tiler/outbox"
    else
      write_drop_in "$units" "$service" "no start limit" '[Unit]' StartLimitIntervalSec=0
    fi
    if [[ $stage == WeatherAnalyses ]]; then
      write_drop_in "$units" "$path" "it also wakes for a map that came while it was busy" \
        '[Path]' "PathExistsGlob=$stages/WeatherAnalyses/inbox/*.heightmap"
    fi
  done <<<"$found"
  systemctl --user daemon-reload
  while read -r stage path; do revive "$path" "$stage"; done <<<"$found"
}

warn_of_unmended_units() {
  cat <<WARNING
Warning: with its stock units, the pipeline hangs after a job or two. The Tiler, WeatherAnalyses and TreePlanter trip
systemd's start limit, WeatherAnalyses misses maps that come while it runs, and TreePlanter wakes too early and then
misses the Tiler's output. Their units were not touched. To give them drop-ins that mend this, run:
  ./install.sh --pipeline $(printf %q "$1") --mend-units
WARNING
}
