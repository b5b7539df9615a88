# shellcheck shell=bash
# For install.sh: the outbox, which --tiler makes a link.

# The outbox of a checkout holds a tracked file. Git would put that back in place of a link, unless it is told not to.
tell_git() {
  [[ -e $1/.git ]] && git -C "$1" update-index "$2" outbox/.gitkeep 2>/dev/null
}

# A checkout's link from before outbox/ was tracked does not outlast a pull. Nothing else knows where it led.
has_lost_its_link() {
  [[ -f $1/outbox.env && ! -L $1/outbox && -e $1/outbox/.gitkeep ]]
}

link_outbox() {
  local root=$1 tiler=$2 outbox=$1/outbox kept
  if [[ -d $outbox && ! -L $outbox && ! $outbox -ef $tiler ]]; then
    if has_lost_its_link "$root"; then find "$outbox" -maxdepth 1 -name '*.heightmap' -exec mv -t "$tiler" -- {} +; fi
    rm -f -- "$outbox/.gitkeep"
    if ! rmdir -- "$outbox" 2>/dev/null; then
      # They may be raw8 files, which the Tiler would reject.
      kept=$(mktemp -d -- "$outbox.before-tiler.XXXX")
      mv -T -- "$outbox" "$kept"
      echo "Earlier outputs are now in $kept"
    fi
  fi
  [[ $outbox -ef $tiler ]] || ln -sfnT -- "$tiler" "$outbox"
  tell_git "$root" --skip-worktree || true
  # Beside the link, so that the two last equally long.
  echo HEIGHTMAP_FORMAT=tiler >"$root/outbox.env"
}

make_outbox_real() {
  if [[ -L $1/outbox ]]; then
    rm -- "$1/outbox"
    mkdir -- "$1/outbox"
    if tell_git "$1" --no-skip-worktree; then touch -- "$1/outbox/.gitkeep"; fi
  fi
  mkdir -p -- "$1/outbox"
  rm -f -- "$1/outbox.env"
}
