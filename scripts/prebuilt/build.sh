# Builds the CMake package that a release has for each platform, which needs compilers.sh, and
# programs for wasm32, which has no package.

# Installs a platform's package in $work/PLATFORM/prefix.
build_platform() (
    say "the package for $1"
    case $1 in
    linux-*) build_linux "${1#linux-}" ;;
    windows-x86_64) build_windows ;;
    macos-universal) build_macos ;;
    esac
)

# As install_package, with `toolchain`, and with no path of this machine in the binaries.
install_portable() {
    local folder=$work/$1 flags
    shift
    # A panic names its source file. Of the prefixes that match, the last one wins.
    printf -v flags -- '--remap-path-prefix=%s\x1f' "$root=pnts" "$cargo_home=cargo" "$rust=rust"
    CARGO_ENCODED_RUSTFLAGS=${flags%?} install_package "$folder" "$CARGO_TARGET_DIR" "${toolchain[@]}" \
        -DCMAKE_BUILD_WITH_INSTALL_RPATH=ON "$@"
}

build_linux() {
    use_rust "rust-std-$1-unknown-linux-gnu"
    use_linux_cc "$1"
    # This target's linker also links the macro crates, which the others would then build again.
    [[ $1 != x86_64 ]] || export CARGO_TARGET_DIR=$work/cargo-x86_64
    install_portable "linux-$1"
}

build_windows() {
    scripts/need llvm
    use_rust rust-src rust-std-x86_64-pc-windows-msvc
    use_mingw_cc
    # conda-forge has no standard library for MinGW, so cargo builds it.
    export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
    # With and without RUSTC_BOOTSTRAP, the macro crates would keep rebuilding each other's work.
    export CARGO_TARGET_DIR=$work/cargo-windows
    install_portable windows-x86_64 -D_PNTS_ALSO_MSVC=ON
}

build_macos() {
    local cpu file prefix=$work/macos-universal/prefix
    use_rust rust-std-{aarch64,x86_64}-apple-darwin
    export CARGO_TARGET_AARCH64_APPLE_DARWIN_LINKER=$work/bin/arm64-macos-cc
    export CARGO_TARGET_X86_64_APPLE_DARWIN_LINKER=$work/bin/x86_64-macos-cc
    for cpu in arm64 x86_64; do
        use_macos_cc $cpu
        # CMake would give strip the options of Apple's.
        install_portable macos-$cpu -DCMAKE_STRIP=
        "$llvm/llvm-strip" -x "$work/macos-$cpu/prefix"/{bin/*,lib/libpnts.*.*.*.dylib}
        # Tools of an older LLVM, which Apple's may be, fail on the bitcode in Rust's runtime.
        "$llvm/llvm-objcopy" --strip-debug --remove-section=__LLVM,__{bitcode,cmdline} \
            "$work/macos-$cpu/prefix/lib/libpnts.a"
    done

    rm -rf "$prefix"
    mkdir -p "$prefix"
    cp -a "$work/macos-arm64/prefix/." "$prefix"
    for file in "$prefix"/{bin/*,lib/*.*}; do
        [[ -L $file ]] || "$(llvm-config --bindir)/llvm-lipo" -output "$file" \
            -create "$work"/macos-{arm64,x86_64}/prefix/"${file#"$prefix"/}"
    done
}

# Links a C file and the library into $work/NAME.wasm: NAME +simd128|-simd128 FILE EXPORT...
build_wasm() {
    local name=$work/$1 feature=$2 source=$3 target=wasm32-unknown-unknown
    shift 3
    scripts/need clang
    command -v node >/dev/null || scripts/need nodejs
    use_rust "rust-std-$target"
    RUSTFLAGS=-Ctarget-feature=$feature \
        cargo rustc --quiet --locked --lib --release --target "$target" --crate-type staticlib
    clang --target=wasm32 -O2 -ffreestanding -Wall -Wextra -Werror -Iinclude -c "$source" -o "$name.o"
    "$llvm/rust-lld" -flavor wasm --no-entry --stack-first -z stack-size=1048576 "${@/#/--export=}" \
        -o "$name.wasm" "$name.o" "$CARGO_TARGET_DIR/$target/release/libpnts.a"
}
