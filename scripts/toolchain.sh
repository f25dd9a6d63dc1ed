# Shared by scripts/web and scripts/check-platforms: finds a Rust that can build for other targets.

TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/phytomer
# The Rust that conda-forge provides, where rustup cannot add a target.
CONDA_RUST=1.96.0

has_target() {
    [[ -d "$("$1" --print target-libdir --target "$2" 2>/dev/null)" ]]
}

# Installs a target's standard library if it is missing, and sets CARGO to a cargo that has it.
# shellcheck disable=SC2034 # The scripts that source this file use CARGO.
use_target() {
    local target=$1 prefix=$TOOLS/rust-$CONDA_RUST
    CARGO=(cargo)
    has_target rustc "$target" && return
    if ! has_target "$prefix/bin/rustc" "$target"; then
        echo "Installing Rust's library for $target" >&2
        rustup target add "$target" >&2 && return
        if ! command -v micromamba >/dev/null; then
            echo "rustup could not add it. Install rustup, or micromamba to take it from conda-forge, and run this again." >&2
            exit 1
        fi
        local action=create
        [[ -d "$prefix/conda-meta" ]] && action=install
        micromamba "$action" -y -q -p "$prefix" -c conda-forge "rust=$CONDA_RUST" "rust-std-$target=$CONDA_RUST" >&2
    fi
    # Only Rust's own programs go first on the path: the folder also holds a C compiler.
    mkdir -p "$prefix/rust-only"
    ln -sf "$prefix"/bin/{cargo,cargo-clippy,clippy-driver,rustc} "$prefix/rust-only"
    CARGO=(env "PATH=$prefix/rust-only:$PATH" "RUSTC=$prefix/bin/rustc" "$prefix/bin/cargo")
}
