"""How far a finished project's buildings stand above the ground of its 3D view, and above a level one."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import numpy as np
import rasterio
import shapely
from datasets import engine, print_table
from scipy.ndimage import map_coordinates

from sam_recon.stages.results.lay_ground import footings
from sam_recon.store.project import Project


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    project = Project.open(parser.parse_args().project)
    standing = list(footings(project.each_building(list(project.folders))))
    west, south, east, north = shapely.total_bounds([footing.outline.buffer(220) for footing in standing])
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "ground.tif")
        engine("lay-ground", "--project", project.folder, f"--extent={west},{east},{south},{north}", "--out", out)
        with rasterio.open(out) as raster:
            heights, cell_from_map = raster.read(1), ~raster.transform
    gaps, errors = [], []
    for footing in standing:
        walls = shapely.get_coordinates(footing.outline.segmentize(0.5))
        columns, rows = cell_from_map * tuple(walls.T)
        ground = map_coordinates(heights, [rows - 0.5, columns - 0.5], order=1)
        gaps.append((footing.base_z - ground).max())
        errors.append(np.abs(footing.ground.at(walls) - ground).max())
    above_level = np.array([footing.base_z for footing in standing]) - min(footing.base_z for footing in standing)
    print_table(
        f"The ground under {project.folder.name}",
        ("buildings", "widest gap under a wall, m", "furthest from its own ground, m", "gap on level ground, m"),
        [(len(standing), f"{max(0, *gaps):.2f}", f"{max(errors):.2f}", f"{above_level.max():.1f}")],
    )


if __name__ == "__main__":
    main()
