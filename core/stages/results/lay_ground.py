"""lay-ground: the terrain on which a 3D view shows a project's buildings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.destination import destination
from ...formats.grids.height_raster import read_highest, write_heights
from ...formats.vector.area import read_area
from ...geometry.terrain.ground import Ground
from ...geometry.terrain.height_grid import Bounds, HeightGrid
from ...geometry.terrain.through_buildings import Footing, terrain_through
from ...spec.area.mapping import TERRAIN
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.results.handing_over import GroundRequest
from ...store.building import Building
from ...store.handed_layers import ids_within
from ...store.models import has_model
from ...store.project import Project

_FINEST_CELL_M = 0.5
_MOST_CELLS = 2_000_000


def lay_ground(request: GroundRequest, listener: Listener) -> dict[str, str]:
    project = Project.open(Path(request.project))
    path = destination(request.out, (".tif", ".tiff"), [request.terrain])
    bounds = shapely.bounds(read_area(None, request.extent, project.crs, _warner(listener))).tolist()
    ids = [id for id in ids_within(project.results_path, bounds) if id in project.folders]
    write_ground(path, project, list(footings(project.each_building(ids))), bounds, request.terrain, listener)
    return {"out": str(path)}


def write_ground(
    path: Path, project: Project, standing: list[Footing], bounds: Bounds, terrain: str | None, listener: Listener
) -> None:
    area_m2 = (bounds[2] - bounds[0]) * (bounds[3] - bounds[1])
    mapped = HeightGrid.unknown(bounds, max(_FINEST_CELL_M, float(np.ceil(2 * (area_m2 / _MOST_CELLS) ** 0.5) / 2)))
    own = project.folder / TERRAIN
    for source in filter(None, dict.fromkeys([terrain, str(own) * own.is_file()])):  # The survey's own comes on top.
        heights = read_highest(source, mapped, project.crs, _warner(listener)).heights
        mapped = mapped.holding(np.where(np.isfinite(heights), heights, mapped.heights))
    ground = terrain_through(standing, mapped)
    if np.isnan(ground.heights).any():
        raise InputError(f"The project in {project.folder} has no model there. Reconstruct a building first.")
    write_heights(path, ground, project.crs, "Ground for a 3D view. Interpolated where it was not measured.")


def footings(buildings: Iterable[Building]) -> Iterator[Footing]:
    """Of those that have a model. A cut from a city mesh, a proxy and a mesh of version 0.1 have level ground."""
    for building in filter(has_model, buildings):
        figures, origin = building.latest_figures(), building.origin
        *slope, height = figures.get("ground_plane", (0, 0, figures["ground_z"] - origin[2]))
        ground = Ground(np.array(slope, float), float(origin[2] + height - origin[:2] @ slope))
        yield Footing(shapely.from_wkt(building.report.footprint), ground, figures["ground_z"])


def _warner(listener: Listener) -> Callable[[str], None]:
    return lambda text: listener(Message(text, warning=True))
