#!/usr/bin/env bash
# Installs Heightmap for the current user. Run it again to upgrade.
set -euo pipefail

checkout=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd -P)
programs=(heightmap-engine heightmap-queue heightmap-view)
units=(heightmap-queue.path heightmap-queue.timer heightmap-queue-check.service heightmap-queue.service)
enabled_units=(heightmap-queue.path heightmap-queue.service)
bin_folder=$HOME/.local/bin
# The units name this folder.
state_folder=$HOME/.local/share/heightmap
# shellcheck source=systemd/settings.sh
source "$checkout/systemd/settings.sh"
# shellcheck source=systemd/outputs.sh
source "$checkout/systemd/outputs.sh"
# shellcheck source=systemd/pipeline.sh
source "$checkout/systemd/pipeline.sh"
# shellcheck source=systemd/old-stage.sh
source "$checkout/systemd/old-stage.sh"
# shellcheck source=systemd/mend.sh
source "$checkout/systemd/mend.sh"
unit_folder=$(find_unit_folder)

usage() {
  cat <<USAGE
usage: ./install.sh [--pipeline DIR [--mend-units] | [--root DIR] [--tiler INBOX] | --uninstall]

  --pipeline DIR  take the Heightmap stage's place in DIR: the MapGenerator folder, or its repository
  --mend-units    give the later stages' units the drop-ins without which the pipeline hangs
  --root DIR      where inbox/, outbox/, archive/ and failed/ are
                  (default: as last installed, or else this checkout)
  --tiler INBOX   send outputs to the Tiler's inbox alone, in the tiler format
  --uninstall     remove the programs, units and drop-ins, but no job or output; put the old stage's units back
USAGE
}

fail() {
  echo "install.sh: $1" >&2
  exit "${2:-1}"
}

has_user_manager() {
  systemctl --user show-environment >/dev/null 2>&1
}

stop_units() {
  local unit
  for unit in "${units[@]}"; do
    # Stopping a unit that is not installed yet is an error to systemctl, but not to us.
    systemctl --user stop "$unit" 2>/dev/null || true
  done
}

# An earlier release may have put some where this shell, and not the manager, has its units.
unlink_units() {
  local folder name
  for folder in "$unit_folder" "${XDG_CONFIG_HOME:-$HOME/.config}/systemd/user"; do
    for name in "${units[@]}"; do
      if is_our_unit "$folder/$name"; then rm -f -- "$folder/$name" "$folder/default.target.wants/$name"; fi
    done
  done
}

# The old stage has units of two of our names. A link that leads nowhere is taken for ours, from a moved checkout.
is_our_unit() {
  [[ ! -e $1 || $1 == *.timer ]] || grep -qE '\.local/(bin/heightmap-queue|share/heightmap)' -- "$1"
}

uninstall() {
  local name
  if has_user_manager && is_our_unit "$unit_folder/heightmap-queue.service"; then stop_units; fi
  unlink_units
  for name in "${programs[@]}"; do rm -f -- "$bin_folder/$name"; done
  rm -f -- "$state_folder"/{root,pipeline,pipeline.env,shared.env}
  remove_drop_ins "$unit_folder" "$state_folder"
  if has_user_manager; then systemctl --user daemon-reload; fi
  put_old_units_back "$unit_folder" "$state_folder"
  echo "Heightmap is uninstalled. No job or output was touched."
}

install_programs() {
  local name target=${CARGO_TARGET_DIR:-target}
  command -v cargo >/dev/null || fail "cargo is not on PATH; install Rust first"
  mkdir -p -- "$bin_folder"
  (
    cd -- "$checkout"
    cargo build --release --locked --target-dir "$target" -p heightmap-engine -p heightmap-viewer -p heightmap-watcher
    for name in "${programs[@]}"; do
      # By rename, so that a running copy is not disturbed.
      install -m 755 -- "$target/release/$name" "$bin_folder/.$name.new"
      mv -f -- "$bin_folder/.$name.new" "$bin_folder/$name"
    done
  )
}

install_units() {
  local unit sources=$checkout/systemd/heightmap-queue
  mkdir -p -- "$unit_folder"
  set_old_units_aside "$unit_folder" "$state_folder"
  unlink_units
  for unit in "${units[@]}"; do ln -sfT -- "$sources/$unit" "$unit_folder/$unit"; done
  systemctl --user daemon-reload
  systemctl --user --quiet reenable "${enabled_units[@]/#/$sources/}"
  systemctl --user reset-failed "${units[@]}" 2>/dev/null || true
}

check_pipeline() {
  local stage
  [[ -z $root$tiler ]] || fail "--pipeline sets the root and the Tiler itself; leave out --root and --tiler" 2
  [[ -d $pipeline ]] || fail "--pipeline must be the MapGenerator folder, and there is no folder $pipeline" 2
  [[ $pipeline != *$'\n'* ]] || fail "--pipeline cannot have a line break in its path" 2
  if [[ -d $pipeline/inbox && ! -d $pipeline/Heightmap ]]; then
    fail "$pipeline is a stage; --pipeline must be the MapGenerator folder, which holds the stages" 2
  fi
  for stage in $(consumers_in "$pipeline"); do
    if [[ ! -L $pipeline/Heightmap/outbox && $pipeline/$stage/inbox -ef $pipeline/Heightmap/outbox ]]; then
      fail "$pipeline/$stage/inbox leads to Heightmap's outbox, whose files must stay; make it a folder of its own" 2
    fi
  done
}

join_pipeline() {
  ln -sfnT -- "$pipeline" "$state_folder/pipeline"
  # Not in the root, so that they outlast its being made again.
  (pipeline_settings "$pipeline" "$state_folder/pipeline") >"$state_folder/pipeline.env"
  link_shared_settings "$pipeline" "$state_folder"
  make_outbox_real "$root"
  choose_playable_maps "$root"
  put_back_old_claims "$root/inbox"
  [[ -n $(consumers_in "$pipeline") ]] || echo "There is no Tiler or WeatherAnalyses in $pipeline yet; run this again once there is."
}

# Those that take the jobs of the earlier root where its service would have, or to the Tiler's new place.
drain_flags() {
  $fed_the_tiler || return 0
  printf ' --format tiler'
  if [[ -n $tiler ]]; then
    printf ' --also-to %q' "$tiler"
  elif [[ -n $pipeline$earlier_pipeline ]]; then
    flags_to_feed "${pipeline:-$earlier_pipeline}"
  fi
  [[ -z ${MAPGEN_LOG_ROOT:-} ]] || printf ' --job-logs %q' "$MAPGEN_LOG_ROOT"
}

# All that follows comes from the service's own settings, since queue.env may overrule this script's.
report() (
  local name queue=$bin_folder/heightmap-queue
  adopt_service_settings "$state_folder" "$has_units"
  warn_of_shell_lines "$state_folder/shared.env"
  "$queue" describe || fail "the service cannot start with that; mend it in ~/.config/heightmap/queue.env${pipeline:+ or in ${pipeline%/*}/.env}"
  if $has_leftovers; then
    echo "Jobs still wait in the earlier root; \`heightmap-queue drain --root $(printf %q "$earlier_root")$(drain_flags)\` runs them."
  fi
  HEIGHTMAP_ROOT=$(realpath -m -- "$HEIGHTMAP_ROOT")
  if [[ $HEIGHTMAP_ROOT != "$root" ]]; then
    echo "Warning: HEIGHTMAP_ROOT in the service's settings overrules $root, and jobs there do not run."
    echo "Those in $HEIGHTMAP_ROOT start within 10 seconds, or at once if you install with that as the root."
  fi
  if [[ -f $state_folder/pipeline.env && ${HEIGHTMAP_FORMAT:-} != tiler ]]; then
    echo "Warning: HEIGHTMAP_FORMAT in the service's settings overrules tiler, which the pipeline needs."
  fi
  if ! $has_units; then
    echo "There is no systemd user manager here, so the service is not installed. Run the daemon by hand:"
    printf '  '
    for name in "${!HEIGHTMAP_@}" "${!MAPGEN_@}"; do
      [[ $name =~ _(ROOT|FORMAT|IDLE_EXIT)$ && $name != *_LOG_* ]] || printf '%s=%q ' "$name" "${!name}"
    done
    printf '%q run --root %q%s\n' "$queue" "$HEIGHTMAP_ROOT" "${HEIGHTMAP_FORMAT:+ --format $HEIGHTMAP_FORMAT}"
    return
  fi
  # The path unit does not see jobs that a dead worker has claimed, or that wait in a slot.
  if "$queue" has-work; then systemctl --user start heightmap-queue.service; fi
  cat <<NEXT
Try:
  systemctl --user status heightmap-queue.path
  echo '{"test":"job_002"}' > $(printf %q "$HEIGHTMAP_ROOT/inbox/test_job_002.json")
  journalctl --user -u heightmap-queue.service -f
On a server, keep it running while you are logged out:
  loginctl enable-linger
NEXT
)

root='' tiler='' pipeline='' is_uninstall=false is_mending=false
while (($#)); do
  case $1 in
    --root=* | --tiler=* | --pipeline=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" ;;
    --root | --tiler | --pipeline)
      [[ -n ${2:-} ]] || fail "$1 needs a folder" 2
      printf -v "${1#--}" %s "$(realpath -m -- "$2")"
      shift 2
      ;;
    --mend-units) is_mending=true && shift ;;
    --uninstall) is_uninstall=true && shift ;;
    -h | --help) usage && exit ;;
    *) usage >&2 && fail "unknown argument: $1" 2 ;;
  esac
done
if $is_uninstall; then
  uninstall
  exit
fi

earlier_root=$(realpath -m -- "$(readlink -- "$state_folder/root" || echo "$checkout")")
earlier_pipeline=$(readlink -- "$state_folder/pipeline" || true)
fed_the_tiler=false has_stranded_maps=false
if [[ -f $earlier_root/outbox.env || -n $earlier_pipeline ]]; then fed_the_tiler=true; fi
if [[ -n $pipeline ]]; then
  pipeline=$(stages_folder "$pipeline")
  check_pipeline
  root=$(realpath -m -- "$pipeline/Heightmap")
  if has_lost_its_link "$earlier_root"; then has_stranded_maps=true; fi
elif $is_mending; then
  fail "--mend-units needs --pipeline DIR" 2
fi
root=${root:-$earlier_root}
if [[ -z $tiler$pipeline ]] && has_lost_its_link "$root"; then
  fail "git has replaced the link $root/outbox with a folder. Run this with --pipeline DIR or --tiler INBOX to feed \
the Tiler again, or remove $root/outbox.env to stop feeding it" 2
fi
mkdir -p -- "$root"/{inbox,archive,failed} "$state_folder"
if [[ -n $tiler ]]; then
  mkdir -p -- "$tiler"
  [[ ! $tiler -ef $root/inbox ]] || fail "--tiler must be the Tiler's inbox, not this queue's" 2
fi

install_programs
has_units=false
if has_user_manager; then has_units=true && stop_units; fi
ln -sfnT -- "$root" "$state_folder/root"
if [[ -n $tiler || $root != "$earlier_root" ]]; then rm -f -- "$state_folder"/{pipeline,pipeline.env,shared.env}; fi
if [[ -n $pipeline ]]; then
  join_pipeline
elif [[ -n $tiler ]]; then
  link_outbox "$root" "$tiler"
elif [[ ! -L $root/outbox ]]; then
  make_outbox_real "$root"
fi
if [[ -z $pipeline && -L $state_folder/pipeline ]]; then
  pipeline=$earlier_pipeline
  upgrade_pipeline_settings "$pipeline" "$state_folder"
fi
if $has_units; then install_units; fi
if $has_units && $is_mending; then mend_units "$pipeline" "$unit_folder" "$state_folder"; fi
# Maps move only now, since a path unit misses what happens while the manager reloads.
if $has_stranded_maps; then pass_on_finished_maps "$earlier_root/outbox" "$pipeline"; fi
if [[ -n $pipeline && -f $earlier_root/outbox.env ]]; then make_outbox_real "$earlier_root"; fi
if $has_units; then systemctl --user start heightmap-queue.path; fi

echo "Installed ${programs[*]} in $bin_folder."
[[ :$PATH: == *":$bin_folder:"* ]] || echo "That folder is not on your PATH; add it to run them by name."
has_leftovers=false
if [[ $root != "$earlier_root" ]] && "$bin_folder/heightmap-queue" has-work --root "$earlier_root"; then has_leftovers=true; fi
report
if $is_mending; then
  $has_units || echo "Without a user manager, --mend-units has no units to mend."
elif [[ -n $pipeline ]] && $has_units && ! [[ $state_folder/mended -ef $pipeline ]]; then
  warn_of_unmended_units "$pipeline"
fi
