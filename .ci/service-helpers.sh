# shellcheck shell=bash
# For the tests that run beside a systemd user manager.
trap 'echo "${0##*/}: line $LINENO failed" >&2; tail -n 30 "$HOME"/*.log >&2' ERR

wait_until() {
  local deadline=$((SECONDS + 120))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.02
  done
}
path_is_waiting() { [[ $(systemctl --user status "$1.path") == *"active (waiting)"* ]]; }
is_waiting() { path_is_waiting heightmap-queue; }
is_running() { systemctl --user is-active --quiet heightmap-queue.service; }
no_unit_failed() { [[ -z $(systemctl --user list-units --failed --no-legend '*-queue*' 'tiler.*' 'weather.*' 'treeplanter.*') ]]; }
