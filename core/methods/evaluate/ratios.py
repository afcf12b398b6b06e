"""What a run saves against the unmasked one, and its error for its size and time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

# name: the run's figure, and the unmasked run's that it is a share of
_SHARES = {
    "points_share": ("dense_points", "dense_points"),
    "faces_share": ("faces", "faces"),
    "bytes_share": ("mesh_bytes", "mesh_bytes"),
    "matching_share": ("matching_cpu_s", "matching_cpu_s"),
    "total_share": ("total_cpu_s", "matching_cpu_s"),
}
# name: the error, the cost, and the cost's unit
_RATIOS = {
    "mm_per_million_points": ("median_m", "dense_points", 1e6),
    "mm_per_million_vertices": ("median_m", "vertices", 1e6),
    "mm_per_million_faces": ("median_m", "faces", 1e6),
    "sparser_mm_per_million_points": ("sparser_median_m", "dense_points", 1e6),
    "mm_per_matching_s": ("median_m", "matching_cpu_s", 1),
    "mm_per_total_s": ("median_m", "total_cpu_s", 1),
}


def ratios(run: Mapping[str, Any], unmasked: Mapping[str, Any]) -> dict[str, float]:
    """The shares and ratios for which both figures are present."""
    found = {
        name: run[figure] / unmasked[base]
        for name, (figure, base) in _SHARES.items()
        if figure in run and unmasked.get(base)
    }
    for name, (error, cost, unit) in _RATIOS.items():
        if error in run and run.get(cost):
            found[name] = 1000 * run[error] / (run[cost] / unit)
    return found
