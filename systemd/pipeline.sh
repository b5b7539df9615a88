# shellcheck shell=bash
# For install.sh: the MapGenerator pipeline's folders and settings.

# Prints the folder that holds the stages, given that or the repository about it.
stages_folder() {
  if [[ -d $1/MapGenerator && -z $(consumers_in "$1") ]]; then realpath -- "$1/MapGenerator"; else echo "$1"; fi
}

# The stages that get a copy of each output, as far as the pipeline has them.
consumers_in() {
  local stage
  for stage in Tiler WeatherAnalyses; do
    if [[ -d $1/$stage ]]; then echo "$stage"; fi
  done
}

# Prints the service's settings for the pipeline in the first folder, which the second is a link to.
pipeline_settings() {
  local stage inboxes='' folder=$1
  # The list is split at colons.
  if [[ $folder == *:* ]]; then folder=$2; fi
  for stage in $(consumers_in "$1"); do
    mkdir -p -- "$1/$stage/inbox"
    inboxes+=${inboxes:+:}$folder/$stage/inbox
  done
  [[ -n ${MAPGEN_LOG_ROOT:-} ]] || export_manager_settings
  setting HEIGHTMAP_FORMAT tiler
  setting HEIGHTMAP_ALSO_TO "$inboxes"
  setting HEIGHTMAP_SIMULATE_CITY "$1/SimulateCity"
  setting MAPGEN_LOG_ROOT "$(realpath -m -- "${MAPGEN_LOG_ROOT:-$1/../logs}")"
}

# The pipeline's producers name no terrain, and plain fault lines are poor to play on.
choose_playable_maps() {
  local file=$1/defaults.json
  if [[ -e $file || -L $file ]]; then
    echo "Kept $file, which chooses the terrain."
    return
  fi
  # By rename, since a daemon may be reading it.
  echo '{ "preset": "skirmish", "exports": ["starts"] }' >"$1/.defaults.json.new"
  mv -nT -- "$1/.defaults.json.new" "$file"
  echo "Wrote $file: jobs that name no terrain now get the preset skirmish. For plain fault lines, make it {}."
}

# Every stage reads this file. The units name the link, which may lead nowhere until the user writes one.
link_shared_settings() {
  ln -sfnT -- "$(dirname -- "$1")/.env" "$2/shared.env"
}

# Gives an install of an earlier release the settings that it lacks, and keeps those that it has.
upgrade_pipeline_settings() {
  grep -q ^HEIGHTMAP_SIMULATE_CITY= "$2/pipeline.env" || setting HEIGHTMAP_SIMULATE_CITY "$1/SimulateCity" >>"$2/pipeline.env"
  link_shared_settings "$1" "$2"
}

# Such a file is often written for a shell, which reads these lines otherwise.
warn_of_shell_lines() {
  local line name='(HEIGHTMAP_FAULT_ITERATIONS|MAPGEN_LOG_ROOT|MAPGEN_DEBUG[A-Z_]*)' value problem file
  [[ -r $1 ]] || return 0
  file=$(realpath -- "$1")
  if LC_ALL=C.UTF-8 grep -qaxv '.*' "$file"; then
    echo "Warning: $file is not UTF-8, so systemd may skip its settings; save it as UTF-8."
  fi
  while IFS= read -r line || [[ -n $line ]]; do
    line=${line%$'\r'} value=$(unquoted "${line#*=}")
    if [[ $line =~ ^(export[[:space:]]+|$'\xef\xbb\xbf')$name= ]]; then
      problem="ignores a line with export or a byte-order mark before the name"
    elif [[ ! $line =~ ^[[:space:]]*${name}[[:space:]]*= ]]; then
      continue
    elif [[ $value == *[[:space:]]'#'* ]]; then
      problem="takes a comment after a value for part of it"
    elif [[ ${line%%=*} =~ _(ROOT|DIR) && -n $value && $value != /* ]]; then
      problem="expands no ~ or \$, and takes a relative path from $HOME"
    else
      continue
    fi
    echo "Warning: $file has \`$line\`, and systemd $problem."
  done <"$1"
}

is_in_tiler_format() {
  local width height
  read -r width height < <(od -An -N8 -tu4 -- "$1") || return 1
  (($(stat -c %s -- "$1") == 16 + 2 * ${width:-0} * ${height:-0}))
}

# Copies a map to a folder, which sees only its arrival. The copy is made in the folder above.
deliver() {
  local part
  part=$(mktemp -- "$(dirname -- "$(realpath -- "$2")")/.heightmap.XXXX")
  cp --preserve=mode -- "$1" "$part"
  mv -fT -- "$part" "$2/${1##*/}"
}

# Sends the maps that were meant for the Tiler, but stayed in an earlier outbox, on their way through the pipeline.
pass_on_finished_maps() {
  local outbox=$1 stages=$2 map stage
  [[ -d $stages/Tiler && ! $outbox -ef $stages/Tiler/inbox ]] || return 0
  for map in "$outbox"/*.heightmap; do
    [[ -f $map ]] || continue
    if ! is_in_tiler_format "$map"; then
      echo "Left $map, which is not in the tiler format."
      continue
    fi
    [[ $outbox -ef $stages/Heightmap/outbox ]] || deliver "$map" "$stages/Heightmap/outbox"
    for stage in $(consumers_in "$stages"); do deliver "$map" "$stages/$stage/inbox"; done
    [[ $outbox -ef $stages/Heightmap/outbox ]] || rm -- "$map"
    echo "Passed on ${map##*/}, which had stayed in $outbox."
  done
}

# Prints the flags with which a queue in another root feeds the pipeline as the service does.
flags_to_feed() {
  local stage
  printf ' --also-to %q' "$1/Heightmap/outbox"
  for stage in $(consumers_in "$1"); do printf ' --also-to %q' "$1/$stage/inbox"; done
  if [[ -d $1/SimulateCity ]]; then printf ' --simulate-city %q' "$1/SimulateCity"; fi
}
