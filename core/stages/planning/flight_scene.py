"""Gathers what a project and a surface model know of the place to fly in."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import ConvexHull

from ...formats.base.listing import first_few
from ...formats.grids.height_raster import read_highest
from ...formats.meshes.ply import read_mesh
from ...geometry.terrain.height_grid import Bounds, HeightGrid
from ...methods.flight import CELL_M, Scene, Structure
from ...methods.proxy import block_proxy
from ...spec.errors import InputError
from ...spec.options import ProxyOptions
from ...store.building import CLOUD, Building
from ...store.project import Project
from ...store.scene_surface import SceneSurface

_AROUND_M = 10.0  # of a building, where its ground is looked for in a surface model
_SAME_DATUM_M = 5.0


class ProjectScene:
    """Every building of the project is an obstacle, whether it is to be photographed or not."""

    def __init__(
        self, project: Project, surface_model: str | None, unknown_height_m: float, warn: Callable[[str], None]
    ) -> None:
        self._crs, self._files, self._model = project.crs, SceneSurface(project.folder), surface_model
        self._has_surface = project.source == CLOUD  # in any other project, files of those names are the user's
        self._unknown_height_m, self._warn = unknown_height_m, warn
        buildings = project.buildings(list(project.folders))
        if lost := set(project.folders) - {building.id for building in buildings}:
            warn(f"The plan does not avoid buildings whose report.json is missing: {first_few(sorted(lost))}.")
        self.structures = {building.id: _structure(building) for building in buildings if building.has("proxy")}
        self._without_proxy = [
            building for building in buildings if building.report.footprint and not building.has("proxy")
        ]

    def within(self, bounds: Bounds) -> Scene:
        blank = HeightGrid.unknown(bounds, CELL_M)
        area = shapely.box(*blank.bounds)
        structures = [structure for structure in self.structures.values() if area.intersects(_box(structure))]
        surface, highest = (
            read_highest(path, blank, self._crs) if self._has_surface and path.is_file() else blank
            for path in (self._files.raster_path, self._files.highest_path)
        )
        if self._model:
            model = read_highest(self._model, blank, self._crs, self._warn)
            self._check_datum(model, structures)
            surface, highest = (grid.holding(np.fmax(grid.heights, model.heights)) for grid in (surface, highest))
        return Scene([*structures, *self._stand_ins(area, structures, highest)], surface, highest)

    def _stand_ins(self, area: shapely.Geometry, structures: list[Structure], highest: HeightGrid) -> list[Structure]:
        """A block for each building that has no proxy, unless all that is known of it is in the measured points."""
        tallest = max(self._unknown_height_m, *(np.ptp(structure.extremes[:, 2]) for structure in structures))
        blocks, guessed = [], []
        for building in self._without_proxy:
            outline = shapely.from_wkt(building.report.footprint)
            if not area.intersects(outline):
                continue
            if building.has("link"):
                volume = building.volume.moved(building.origin)
                bottom, top = volume.bottom, volume.top
            elif np.isfinite(highest.at(shapely.get_coordinates(outline.point_on_surface()))).all():
                continue
            else:
                bottom = structures[
                    shapely.distance(outline, [_box(structure) for structure in structures]).argmin()
                ].ground_z
                top = bottom + tallest
                guessed.append(building.id)
            block = block_proxy(outline, bottom, top, ProxyOptions())
            blocks.append(Structure(building.id, block, block.vertices))
        if guessed:
            self._warn(f"Buildings of unknown height are taken to be {tallest:.0f} m high: {first_few(guessed)}.")
        return blocks

    def _check_datum(self, model: HeightGrid, structures: list[Structure]) -> None:
        """Ellipsoidal heights, or feet, would put every obstacle and the take-off at the wrong height."""
        offsets = []
        for structure in structures:
            near = model.heights[model.around(np.reshape(_box(structure).buffer(_AROUND_M).bounds, (2, 2)))[0]]
            if np.isfinite(near).any():
                offsets.append(np.nanquantile(near, 0.05) - structure.ground_z)
        if not offsets:
            raise InputError(f"The surface model {self._model} has no heights at the buildings. Check its CRS.")
        if abs(offset := float(np.median(offsets))) > _SAME_DATUM_M:
            raise InputError(
                f"The ground in the surface model {self._model} lies {abs(offset):.0f} m "
                f"{'above' if offset > 0 else 'below'} that of the buildings. Give one in the project's heights."
            )


def _structure(building: Building) -> Structure:
    """A proxy may leave out a chimney that the mesh has."""
    proxy = read_mesh(building.proxy_path)
    points = proxy.vertices
    if building.mesh_path.is_file():
        points = np.concatenate([points, read_mesh(building.mesh_path).vertices])
    return Structure(building.id, proxy, points[ConvexHull(points - points[0]).vertices])


def _box(structure: Structure) -> shapely.Geometry:
    return shapely.box(*structure.extremes[:, :2].min(axis=0), *structure.extremes[:, :2].max(axis=0))
