# shellcheck shell=bash
# For install.sh: where outputs go, with --tiler and with --pipeline.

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
  echo '{ "preset": "skirmish" }' >"$1/.defaults.json.new"
  mv -nT -- "$1/.defaults.json.new" "$file"
  echo "Wrote $file: jobs that name no terrain now get the preset skirmish. For plain fault lines, make it {}."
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
