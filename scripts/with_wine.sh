#!/bin/sh
# Runs the engine's Windows build under Wine: a Windows Python with the checkout's engine, set up on first use.
# Usage: with_wine.sh ARGUMENTS_OF_PYTHON...
set -eu

checkout=$(cd "$(dirname "$0")/.." && pwd -P)
root=${SAM_RECON_WINE_ROOT:-${XDG_CACHE_HOME:-$HOME/.cache}/sam-recon/wine}
host_python=$checkout/.venv/bin/python
version=3.12

# Wine's own C runtime lacks functions that the wheels call, and its debugger would wait for a click after a crash.
export WINEPREFIX="$root/prefix" WINEDEBUG=-all WINEDLLOVERRIDES="winedbg.exe=d;mscoree,mshtml=;ucrtbase=n,b"
export LC_ALL=C.UTF-8 PYTHONIOENCODING=utf-8
unset PYTHONDONTWRITEBYTECODE # uv compiles nothing, so each process would do that anew
# The engine lives in the user's profile, whose name may be anything.
python="$WINEPREFIX/drive_c/Zoë de Vries/python"
packages="$python/Lib/site-packages"

command -v wine >/dev/null || sh "$checkout/scripts/system_packages.sh" wine
mkdir -p "$root"
if [ ! -e "$root/.prefix" ]; then
    wineboot --init </dev/null
    winecfg -v win10 </dev/null
    wineserver --wait
    touch "$root/.prefix"
fi

# A gap of Wine 8: what newer Rust builds needs bcryptprimitives.dll.
overrides="lazrs==0.6.0"
wanted=$(echo "$version $overrides" | cat - "$checkout/pyproject.toml" "$checkout/constraints.txt" | cksum)
if [ "$(cat "$root/.installed" 2>/dev/null)" != "$wanted" ]; then
    rm -rf "$root/.installed" "$root/tools" "$python"
    "$host_python" -m pip install --quiet --target "$root/tools" py-rattler==0.28.0 uv==0.13.15
    PYTHONPATH="$root/tools" "$host_python" "$checkout/scripts/windows_python.py" "$version" "$python"
    rm "$python/DLLs/_wmi.pyd" # another gap, and Python does without it
    echo "$overrides" > "$root/overrides.txt"
    grep -v "^${overrides%%=*}==" "$checkout/constraints.txt" > "$root/constraints.txt"
    # uv, since pip judges a requirement's markers by the system that it runs on.
    "$root/tools/bin/uv" pip install --quiet --python "$host_python" --target "$packages" --only-binary :all: \
        --python-platform windows --python-version "$version" --overrides "$root/overrides.txt" \
        --requirements "$checkout/pyproject.toml" --constraints "$root/constraints.txt" pytest
    echo "$wanted" > "$root/.installed"
fi

rm -rf "$packages/sam_recon"
mkdir "$packages/sam_recon"
tar --create --directory "$checkout/core" --exclude __pycache__ . | tar --extract --directory "$packages/sam_recon"

# The compiled kernels outlive that copy. Wine gives Python no usable standard streams on a file or a terminal.
export NUMBA_CACHE_DIR='C:\Zoë de Vries\kernels'
status=$(mktemp)
trap 'rm "$status"' EXIT
{ wine "$python/python.exe" "$@" </dev/null 2>&1 && echo 0 > "$status" || echo $? > "$status"; } | cat
exit "$(cat "$status")"
