# shellcheck shell=bash
# For install.sh: writes and reads the service's settings, as systemd spells and layers them.

# Prints a line of an environment file.
setting() {
  local value=${2//\\/\\\\} special
  for special in '"' '$' '`'; do value=${value//"$special"/\\$special}; done
  printf '%s="%s"\n' "$1" "$value"
}

is_ours() {
  [[ $1 =~ ^(HEIGHTMAP_[A-Z_]+|MAPGEN_LOG_ROOT|MAPGEN_DEBUG[A-Z_]*)= ]]
}

# Prints a value without its quotes and escapes. A quote counts only at the start or after another, nothing is
# expanded, and a # within a line starts no comment.
unquoted() {
  local rest=$1 value='' single="^[[:space:]]*'([^']*)'(.*)" double='^[[:space:]]*"(([^"\]|\\.)*)"(.*)' inner
  while true; do
    if [[ $rest =~ $single ]]; then
      value+=${BASH_REMATCH[1]} rest=${BASH_REMATCH[2]}
    elif [[ $rest =~ $double ]]; then
      inner=${BASH_REMATCH[1]} rest=${BASH_REMATCH[3]}
      value+=$(sed -E 's/\\(["\\$`])/\1/g' <<<"$inner")
    else
      break
    fi
  done
  printf '%s%s' "$value" "$(sed -E 's/^[[:space:]]+//; s/([^\\[:space:]])[[:space:]]+$/\1/; s/\\(.)/\1/g' <<<"$rest")"
}

export_file() {
  local line next assignment='^[[:space:]]*([A-Z_]+)[[:space:]]*=(.*)'
  [[ -r $1 ]] || return 0
  while IFS= read -r line || [[ -n $line ]]; do
    line=${line%$'\r'}
    while [[ $line =~ $assignment && $line == *\\ ]] && IFS= read -r next; do line=${line%\\}${next%$'\r'}; done
    if [[ $line =~ $assignment ]]; then
      local name=${BASH_REMATCH[1]} value=${BASH_REMATCH[2]}
      if is_ours "$name="; then export "$name=$(unquoted "$value")"; fi
    fi
  done <"$1"
}

# Takes assignments as systemctl prints them, which is quoted for a shell.
export_printed() {
  local assignment assignments=()
  eval "assignments=($1)"
  for assignment in "${assignments[@]}"; do
    if is_ours "$assignment"; then export "${assignment?}"; fi
  done
}

export_manager_settings() {
  export_printed "$(systemctl --user show-environment 2>/dev/null | grep -E '^(HEIGHTMAP|MAPGEN)_' || true)"
}

# Gives this shell the service's settings in place of its own. The arguments are the state folder, and whether
# a user manager has the unit.
adopt_service_settings() {
  local file files=("$1/root/outbox.env" "$1/pipeline.env" "$1/shared.env" "$HOME/.config/heightmap/queue.env")
  unset "${!HEIGHTMAP_@}" "${!MAPGEN_@}"
  export HEIGHTMAP_ROOT=$1/root
  if $2; then
    export_manager_settings
    # Asking the manager takes drop-ins into account.
    export_printed "$(systemctl --user show --value --property Environment heightmap-queue.service)"
    mapfile -t files < <(systemctl --user show --value --property EnvironmentFiles heightmap-queue.service)
  fi
  for file in "${files[@]}"; do export_file "${file% (ignore_errors=*}"; done
  # That is where a user's service runs.
  cd -- "$HOME" || return
}

# Prints where the user's own units go. The manager has its own XDG_CONFIG_HOME, whatever this shell's is.
find_unit_folder() {
  local folder folders=()
  eval "folders=($(systemctl --user show --value --property UnitPath 2>/dev/null || true))"
  for folder in "${folders[@]}"; do
    if [[ $folder == */systemd/user.control ]]; then echo "${folder%.control}" && return; fi
  done
  echo "${XDG_CONFIG_HOME:-$HOME/.config}/systemd/user"
}
