# Shared by the scripts: goes to the project's root, and installs what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

if ! command -v cargo >/dev/null; then
    echo "Phytomer is built with Rust 1.95 or later. Install it from https://rustup.rs, then run this again." >&2
    exit 1
fi

# A compiler for the crates that build C, Vulkan and OpenGL with Mesa's drivers (they draw without a
# graphics card too), what a window loads when it opens, and the video encoder.
# shellcheck disable=SC2034 # The scripts that source this file use it.
RUN_PACKAGES=(gcc libc6-dev libvulkan1 mesa-vulkan-drivers libegl1 libgl1-mesa-dri libx11-xcb1 libxkbcommon-x11-0 libxcursor1 libxi6 ffmpeg)

# Installs those of the named Debian packages that are missing, and says so first.
install_missing() {
    [[ "$(uname)" == Linux ]] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If something is missing, install your system's: $*" >&2
        return 0
    fi
    local package missing=() sudo=()
    for package in "$@"; do
        [[ "$(dpkg-query -W -f '${Status}' "$package" 2>/dev/null)" == *"ok installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing missing system packages: ${missing[*]}" >&2
    ((EUID == 0)) || sudo=(sudo)
    if ! { "${sudo[@]}" apt-get update -qq &&
        "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"; } >&2; then
        echo "They could not be installed. Ask an administrator to run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
}
