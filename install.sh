#!/usr/bin/env bash
# Installs Heightmap for the current user. Run it again to upgrade.
set -euo pipefail

checkout=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd -P)
programs=(heightmap-engine heightmap-queue)
units=(heightmap-queue.path heightmap-queue.service)
bin_folder=$HOME/.local/bin
unit_folder=${XDG_CONFIG_HOME:-$HOME/.config}/systemd/user
# The units name this folder.
state_folder=$HOME/.local/share/heightmap

usage() {
  cat <<USAGE
usage: ./install.sh [--root DIR] [--tiler INBOX] [--uninstall]

  --root DIR     where inbox/, outbox/, archive/ and failed/ are
                 (default: as last installed, or else this checkout)
  --tiler INBOX  send outputs to the Tiler's inbox, in the tiler format
  --uninstall    remove the programs and the units, but no job or output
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

uninstall() {
  local name
  if has_user_manager; then stop_units; fi
  for name in "${units[@]}"; do rm -f -- "$unit_folder/$name" "$unit_folder/default.target.wants/$name"; done
  for name in "${programs[@]}"; do rm -f -- "$bin_folder/$name"; done
  rm -f -- "$state_folder/root"
  if has_user_manager; then systemctl --user daemon-reload; fi
  echo "Heightmap is uninstalled. No job or output was touched."
}

install_programs() {
  local name target=${CARGO_TARGET_DIR:-target}
  command -v cargo >/dev/null || fail "cargo is not on PATH; install Rust first"
  mkdir -p -- "$bin_folder"
  (
    cd -- "$checkout"
    cargo build --release --locked --target-dir "$target" -p heightmap-engine -p heightmap-watcher
    for name in "${programs[@]}"; do
      # By rename, so that a running copy is not disturbed.
      install -m 755 -- "$target/release/$name" "$bin_folder/.$name.new"
      mv -f -- "$bin_folder/.$name.new" "$bin_folder/$name"
    done
  )
}

send_outputs_to() {
  local outbox=$root/outbox kept
  if [[ -d $outbox && ! -L $outbox && ! $outbox -ef $1 ]] && ! rmdir -- "$outbox" 2>/dev/null; then
    # They may be raw8 files, which the Tiler would reject.
    kept=$(mktemp -d -- "$outbox.before-tiler.XXXX")
    mv -T -- "$outbox" "$kept"
    echo "Earlier outputs are now in $kept"
  fi
  [[ $outbox -ef $1 ]] || ln -sfnT -- "$1" "$outbox"
  # Beside the link, so that the two last equally long.
  echo HEIGHTMAP_FORMAT=tiler >"$root/outbox.env"
}

start_units() {
  local unit
  mkdir -p -- "$unit_folder"
  for unit in "${units[@]}"; do ln -sfT -- "$checkout/systemd/heightmap-queue/$unit" "$unit_folder/$unit"; done
  systemctl --user daemon-reload
  systemctl --user --quiet reenable "${units[@]/#/$checkout/systemd/heightmap-queue/}"
  systemctl --user start heightmap-queue.path
  # The path unit does not see jobs that a dead worker has claimed, or that wait for their name.
  if [[ -n $(find "$root/inbox/" -mindepth 3 -path "*/.[cq]*ed/*" -iname '*.json' -print -quit) ]]; then
    systemctl --user start heightmap-queue.service
  fi
}

root='' tiler='' is_uninstall=false
while (($#)); do
  case $1 in
    --root=* | --tiler=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" ;;
    --root | --tiler)
      [[ -n ${2:-} ]] || fail "$1 needs a folder" 2
      if [[ $1 == --root ]]; then root=$2; else tiler=$2; fi
      shift 2
      ;;
    --uninstall) is_uninstall=true && shift ;;
    -h | --help) usage && exit ;;
    *) usage >&2 && fail "unknown argument: $1" 2 ;;
  esac
done
if $is_uninstall; then
  uninstall
  exit
fi

root=$(realpath -m -- "${root:-$(readlink -- "$state_folder/root" || echo "$checkout")}")
mkdir -p -- "$root"/{inbox,archive,failed} "$state_folder"
if [[ -n $tiler ]]; then
  tiler=$(realpath -m -- "$tiler")
  mkdir -p -- "$tiler"
  [[ ! $tiler -ef $root/inbox ]] || fail "--tiler must be the Tiler's inbox, not this queue's" 2
fi

install_programs
if has_user_manager; then stop_units; fi
ln -sfnT -- "$root" "$state_folder/root"
if [[ -n $tiler ]]; then
  send_outputs_to "$tiler"
elif [[ ! -L $root/outbox ]]; then
  mkdir -p -- "$root/outbox"
  rm -f -- "$root/outbox.env"
fi
format=raw8
if [[ -f $root/outbox.env ]]; then format=tiler; fi

echo "Installed ${programs[*]} in $bin_folder."
[[ :$PATH: == *":$bin_folder:"* ]] || echo "That folder is not on your PATH; add it to run them by name."
echo "Jobs go into $root/inbox. Outputs arrive in $(realpath -m -- "$root/outbox"), in the $format format."
if ! has_user_manager; then
  echo "There is no systemd user manager here, so the service is not installed. Run the daemon by hand:"
  printf '  %q run --root %q --format %s\n' "$bin_folder/heightmap-queue" "$root" "$format"
  exit
fi
start_units
cat <<NEXT
Try:
  systemctl --user status heightmap-queue.path
  echo '{"test":"job_002"}' > $(printf %q "$root/inbox/test_job_002.json")
  journalctl --user -u heightmap-queue.service -f
On a server, keep it running while you are logged out:
  loginctl enable-linger
NEXT
