"""Only the positions of a LAZ cloud, which take a third of the time that all of it does."""

from __future__ import annotations

from pathlib import Path

import laspy
import numpy as np

from ...geometry.arrays import Points
from ...spec.errors import InputError
from .las_files import read_las


def read_points(path: Path) -> Points:
    positions = laspy.DecompressionSelection.base().decompress_z()
    try:
        las = read_las(path, positions)
    except (FileNotFoundError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({error}). Run the stage that writes it again.") from None
    return np.column_stack([las.x, las.y, las.z])
