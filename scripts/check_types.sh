#!/bin/sh
# Runs mypy on the source, from the root of the checkout. Usage: check_types.sh MYPY
#
# mypy names a package after its folder, but core/ is imported as sam_recon and the checkout as samrecon.
# Links give them those names, whatever the checkout is called.
set -eu

packages=build/packages
rm -rf "$packages"
mkdir -p "$packages/samrecon/core"
ln -s ../../core "$packages/sam_recon"
for name in __init__.py sam_recon_plugin processing_provider bridge; do
    ln -s "../../../$name" "$packages/samrecon/$name"
done
# The plugin gets to see nothing of the engine but spec.
ln -s ../../../../core/__init__.py ../../../../core/spec "$packages/samrecon/core/"

MYPYPATH="$packages:scripts:benchmarks" "$1" --explicit-package-bases \
    "$packages/sam_recon" "$packages/samrecon" $(find scripts benchmarks -name '*.py')
