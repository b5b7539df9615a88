# shellcheck shell=bash
# Source this to let cargo build for Windows.
# shellcheck source=.ci/other-targets.sh
source .ci/other-targets.sh
target=x86_64-pc-windows-gnu

# Building the standard library leaves these two out.
startup=$toolchain/usr/lib/rustlib/$target/lib
mkdir -p "$startup"
for name in rsbegin rsend; do
  [[ -f $startup/$name.o ]] || "$RUSTC" --target $target --emit=obj -Awarnings -o "$startup/$name.o" \
    "$toolchain/usr/lib/rustlib/src/rust/library/rtstartup/$name.rs"
done

# The crates that meet the system.
tests_for_windows() {
  cargo test --quiet --locked --target $target --tests -p heightmap-engine -p heightmap-viewer -p heightmap-watcher "$@"
}
