# shellcheck shell=bash
# Source this to let cargo build for other targets. None can be added to rustup here, so the standard library is built from
# Debian's source, with the compiler that it belongs to.
toolchain=$PWD/target/debian-rust

if [[ ! -d $toolchain ]]; then
  downloads=$(mktemp -d)
  apt-get update -qq
  mapfile -t libraries < <(apt-cache depends --recurse --important rustc-web | grep -E '^(libstd-rust-web|libllvm)')
  (cd "$downloads" && apt-get download -qq -o APT::Sandbox::User=root rustc-web rust-web-src "${libraries[@]}")
  for package in "$downloads"/*.deb; do dpkg -x "$package" "$downloads/unpacked"; done
  mkdir -p target && mv "$downloads/unpacked" "$toolchain"
  rm -rf "$downloads"
fi

CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(find "$(rustc --print sysroot)" -name rust-lld)
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER
export RUSTC=$toolchain/usr/bin/rustc RUSTC_BOOTSTRAP=1 LD_LIBRARY_PATH=$toolchain/usr/lib/x86_64-linux-gnu
# They would slow the standard library too, and tests here have them.
export CARGO_PROFILE_DEV_OVERFLOW_CHECKS=false
export CARGO_TARGET_DIR=$PWD/target/others CARGO_UNSTABLE_BUILD_STD=std,panic_abort,panic_unwind CARGO_INCREMENTAL=0

pack_javascript() {
  mkdir -p "$CARGO_TARGET_DIR"
  (cd crates/js && npm install --silent --no-package-lock && npm pack --silent --pack-destination "$CARGO_TARGET_DIR")
}
