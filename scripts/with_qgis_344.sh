#!/bin/bash
# Runs a command with conda-forge's QGIS 3.44 and its Python first on the PATH. They are installed on first use.
# Usage: with_qgis_344.sh COMMAND...
set -eo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
prefix=${QGIS_344_PREFIX:-${XDG_CACHE_HOME:-$HOME/.cache}/sam-recon/qgis-3.44}
packages=("qgis=3.44" pytest)

if [ ! -e "$prefix/.complete" ]; then
    if [ -e "$prefix" ] && [ ! -e "$prefix.started" ]; then
        echo "$prefix exists, and this script did not make it. Name a new folder in QGIS_344_PREFIX." >&2
        exit 1
    fi
    echo "Installing QGIS 3.44 in $prefix"
    mkdir -p "$(dirname "$prefix")"
    touch "$prefix.started"
    rm -rf "$prefix"
    if command -v micromamba >/dev/null; then
        micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "${packages[@]}"
    else
        "$checkout/.venv/bin/python" "$checkout/scripts/conda_environment.py" "$prefix" "${packages[@]}"
    fi
    mv "$prefix.started" "$prefix/.complete"
fi

export CONDA_PREFIX=$prefix PATH=$prefix/bin:$PATH
for activation in "$prefix"/etc/conda/activate.d/*.sh; do
    source "$activation" || true # Some end on a test that fails.
done
exec "$@"
