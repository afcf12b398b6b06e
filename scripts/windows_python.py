"""Unpacks conda-forge's Python for Windows on any system. Usage: windows_python.py VERSION FOLDER"""

from __future__ import annotations

import asyncio
import os
import sys

import rattler


async def unpack(version: str, folder: str) -> None:
    windows = rattler.Platform("win-64")
    system = [
        rattler.GenericVirtualPackage(rattler.PackageName("__win"), rattler.Version("10"), rattler.BuildString("0"))
    ]
    packages = await rattler.solve(
        ["conda-forge"], [f"python {version}.*"], platforms=[windows, "noarch"], virtual_packages=system
    )
    await rattler.install(packages, folder, platform=windows, show_progress=False)


if __name__ == "__main__":
    asyncio.run(unpack(*sys.argv[1:]))
    os._exit(0)  # rattler's threads now and then crash Python as it shuts down
