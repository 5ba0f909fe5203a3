#!/bin/sh
# Makes sure that the named groups of Debian packages are there. It installs them when it runs as
# root, and otherwise prints the line that does. Other systems are left to themselves.
set -eu

command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || exit 0

wanted=""
for group in "$@"; do
    case $group in
    python) wanted="$wanted python3-venv" ;;
    window) wanted="$wanted libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon-x11-0
        libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 fonts-dejavu-core" ;;
    tests) wanted="$wanted xvfb xdotool ffmpeg libimage-exiftool-perl libfribidi0
        fonts-wqy-microhei fonts-tlwg-loma-otf fonts-lohit-deva" ;;
    benchmarks) wanted="$wanted xvfb darktable rawtherapee hugin-tools enblend enfuse" ;;
    bundle) wanted="$wanted binutils" ;;
    ci) wanted="$wanted make git" ;;
    *) echo "$0: no group named $group" >&2 && exit 2 ;;
    esac
done

installed() {
    dpkg-query --show --showformat='${Status}\n' "$1" 2>/dev/null | grep -q 'ok installed'
}

missing=""
for package in $wanted; do
    # Newer releases have renamed some libraries for their 64-bit time.
    installed "$package" || installed "${package}t64" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" != 0 ]; then
    echo "Some system packages are missing. To install them:" >&2
    echo "    sudo apt-get install$missing" >&2
    exit 1
fi
apt-get update -qq
# shellcheck disable=SC2086
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
