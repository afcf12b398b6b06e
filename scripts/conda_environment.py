"""Makes an environment from conda-forge on a machine without micromamba. Usage: conda_environment.py FOLDER SPEC..."""

from __future__ import annotations

import asyncio
import sys

from rattler import VirtualPackage, install, solve


async def create(folder: str, specs: list[str]) -> None:
    records = await solve(["conda-forge"], specs, virtual_packages=VirtualPackage.detect())
    await install(records, folder, execute_link_scripts=True, show_progress=False)


if __name__ == "__main__":
    asyncio.run(create(sys.argv[1], sys.argv[2:]))
