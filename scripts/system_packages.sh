#!/bin/sh
# Installs the system packages that are missing on Debian, and names them on any other system.
# Usage: system_packages.sh engine|qgis|postgis|translation|wine
set -eu

# The libraries are those that the wheels of pymeshlab, numba and rasterio link to and do not carry.
engine="ca-certificates git make python3 python3-venv libgl1 libopengl0 libx11-6 libxcb1 libfontconfig1 libfreetype6
    libgmp10 libp11-kit0 libcom-err2 libgpg-error0 libgomp1 libexpat1"
qgis="qgis python3-qgis qgis-providers python3-pytest python3-pyqt6 xvfb xauth libgl1-mesa-dri"

case "${1:-}" in
    engine) wanted=$engine ;;
    qgis) wanted="$engine $qgis" ;;
    postgis) wanted="postgresql postgresql-postgis postgresql-postgis-scripts" ;;
    translation) wanted="qttools5-dev-tools" ;;
    wine) wanted="wine wine64" ;;
    *) echo "Usage: $0 engine|qgis|postgis|translation|wine" >&2; exit 2 ;;
esac

if ! grep -qsx 'ID=debian' /etc/os-release; then
    echo "This is not Debian, so nothing is installed for you."
    echo "The engine needs Python 3.11 or newer with venv. On Linux this step also needs what Debian calls:"
    echo "    $wanted"
    if [ "$1" = qgis ] && ! command -v qgis_process >/dev/null; then
        echo "Install QGIS 3.22 or newer with its Python bindings, and put qgis_process on the PATH." >&2
        echo "The tests also need pytest for the Python of QGIS, and xvfb-run." >&2
        echo "Name that Python with: make QGIS_PYTHON=..." >&2
        exit 1
    fi
    exit 0
fi

missing=
for package in $wanted; do
    dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing and there is no sudo. As root, run: apt-get install$missing" >&2
        exit 1
    fi
    as_root=sudo
fi
echo "Installing$missing"
$as_root apt-get update
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends $missing
