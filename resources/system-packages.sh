#!/bin/sh
# Installs the Debian packages that Python, Qt and PortAudio need, or prints the line that does.
set -u
python=${1:-python3}

if ! command -v dpkg-query >/dev/null 2>&1; then
    exit 0 # Elsewhere the wheels bring them, or the program names what is missing.
fi

installed() {
    # Newer releases add t64 to some names.
    dpkg-query -W -f '${Status}\n' "$1" "${1}t64" 2>/dev/null | grep -q 'ok installed'
}

missing=
for package in libportaudio2 libegl1 libgl1 libglib2.0-0 libfontconfig1 fonts-dejavu-core \
    libdbus-1-3 libxkbcommon0 libxkbcommon-x11-0 libx11-xcb1 libxcb-cursor0 libxcb-icccm4 \
    libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-sync1 \
    libxcb-xfixes0 libxcb-xkb1; do
    installed "$package" || missing="$missing $package"
done
"$python" -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
[ -n "$missing" ] || exit 0

echo "Sound Browser needs these system packages:$missing"
as_root=
if [ "$(id -u)" -ne 0 ]; then
    as_root=sudo
    [ -t 0 ] || as_root="sudo -n" # nobody is there to type a password
fi
if [ -z "$as_root" ] || command -v sudo >/dev/null 2>&1; then
    $as_root apt-get update -qq
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing >/dev/null && exit 0
fi
echo "They could not be installed. To install them, run:"
echo "    sudo apt-get update && sudo apt-get install$missing"
# The command line works without them, so the set-up goes on.
