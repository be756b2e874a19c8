#!/bin/bash
# Runs Windows' Python on this checkout under Wine: `wine.sh -m pytest`, `wine.sh -m soundbrowser`.
# The first run sets up WINE_DIR. Needs x86_64 Linux with wine, binutils and micromamba.
set -euo pipefail

project=$(cd "$(dirname "$0")/../.." && pwd)
dir=${WINE_DIR:-$project/.wine}
system=$dir/prefix/drive_c/windows/system32
packages=$dir/python/Lib/site-packages

windows_path() { echo "Z:${1//\//\\}"; }

# Wine's Python cannot start on a terminal's or a file's handles, but can on pipes.
python_exe() { true | wine "$dir/python/python.exe" "$@" 2>&1 | cat; }

conda() {
    MAMBA_ROOT_PREFIX=$dir/mamba micromamba create -q -y --platform win-64 \
        -c conda-forge --override-channels "$@"
}

install_python() {
    rm -rf "$dir/python" "$dir/icu"
    conda -p "$dir/python" python=3.11
    conda -p "$dir/icu" --no-deps icu=78
    mv "$dir/python/lib" "$dir/python/lib-noarch" # Wine would confuse lib with Lib.
    python3 -m venv "$dir/tools"
    "$dir/tools/bin/pip" install --quiet uv
}

install_packages() {
    UV_NATIVE_TLS=1 "$dir/tools/bin/uv" pip install -q --cache-dir "$dir/uv" --link-mode copy \
        --python "$dir/tools/bin/python" --python-version 3.11 \
        --python-platform x86_64-pc-windows-msvc --only-binary :all: --target "$packages" \
        -r "$project/pyproject.toml" --extra test pip
}

# Links a DLL whose exports, read from the input, only forward to others.
forwarding_dll() {
    { echo "LIBRARY $1.dll"; echo EXPORTS; cat; } >"$dir/$1.def"
    ld -m i386pep --shared -e 0 -o "$system/$1.dll" "$dir/$1.def" "$dir/zero.obj"
}

make_prefix() {
    DISPLAY='' wineboot -i
    DISPLAY='' wine winecfg -v win10
    echo 'pcm.!default { type null }' >"$ALSA_CONFIG_PATH"
    # Windows 10 has three DLLs that Wine 8 lacks or has in part, for Qt and for safetensors.
    printf '.text\n.globl zero\nzero: xor %%eax,%%eax\nret\n' | as -o "$dir/zero.o"
    objcopy -O pe-x86-64 "$dir/zero.o" "$dir/zero.obj"
    objdump -p "$packages/PySide6/Qt6Core.dll" |
        awk '/DLL Name/{icu=($3~/icu/)} icu&&/^\t[0-9a-f]+\t/{print $NF" = icuuc78."$NF"_78"}' |
        forwarding_dll icuuc
    cp "$dir"/icu/Library/bin/icu{uc,dt}78.dll "$system/"
    printf '%s = zero\n' OpenColorProfileW CloseColorProfile GetColorProfileFromHandle \
        WcsCreateIccProfile | forwarding_dll mscms
    echo 'ProcessPrng = advapi32.SystemFunction036' | forwarding_dll bcryptprimitives
    wineserver -w
}

# Off screen, Qt looks for fonts in one folder, which Wine leaves empty.
install_fonts() {
    cp /usr/share/fonts/truetype/dejavu/DejaVuSans{,-Bold}.ttf "$dir/prefix/drive_c/windows/Fonts/"
}

# Runs a step unless it was done before, from a file with the same content.
once() {
    if ! cmp -s "${2:-/dev/null}" "$dir/$1.done"; then
        "$1"
        cat "${2:-/dev/null}" >"$dir/$1.done"
    fi
}

for tool in wine micromamba objdump; do
    command -v $tool >/dev/null || { echo "Running under Wine needs $tool." >&2; exit 1; }
done

export WINEPREFIX=$dir/prefix WINEARCH=win64 WINEDEBUG=-all LANG=C.UTF-8
# conda-forge's ucrtbase and vcomp140 must win over Wine's, which lack what NumPy and OpenMP call.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase,vcomp140,mscms=n,b'
WINEPATH="$(windows_path "$dir/python");$(windows_path "$dir/python/Library/bin")"
export WINEPATH ALSA_CONFIG_PATH=$dir/asound.conf

mkdir -p "$dir"
once install_python
once install_packages "$project/pyproject.toml"
once make_prefix
once install_fonts
unset PIP_FIND_LINKS PIP_CERT PYTHONDONTWRITEBYTECODE
PYTHONPATH=$(windows_path "$project")
# Models that Linux has downloaded serve here too.
HF_HOME=$(windows_path "${HF_HOME:-$HOME/.cache/huggingface}")
export PYTHONPATH HF_HOME
cd "$project"
python_exe "$@"
