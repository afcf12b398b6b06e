"""The points and footprints that proxies-from-points is given, in one CRS."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import shapely
from pyproj import CRS

from ...formats.base.crs import height_unit_m, is_defined, label, survey_crs
from ...formats.base.map_points import is_metric_map, is_on_earth, metric_crs, parsed_crs
from ...formats.clouds.scene_cloud import (
    SceneCloud,
    cloud_files,
    first_place,
    has_unknown_crs,
    read_scene_cloud,
    stated_crs,
)
from ...formats.vector.area import overlapping, read_area
from ...formats.vector.footprints import footprint_crs, read_footprints
from ...geometry.cameras.no_scale import require_scale
from ...geometry.cameras.survey import Footprint, has_scale
from ...run.workers import count_cores
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.planning.flight import PointSource
from ...spec.project_files import MANIFEST
from ...store.project import Project
from ...store.surveys.survey import SurveyFile

_AROUND_EXTENT_M = 100.0  # for the rest of a building on its edge, and for a flight around it
_NO_PLACE = 'LOCAL_CS["Local metres",LOCAL_DATUM["Unknown",32767],UNIT["metre",1],AXIS["X",EAST],AXIS["Y",NORTH]]'


@dataclass(frozen=True, eq=False)
class ScenePoints:
    cloud: SceneCloud
    crs: str
    files: list[Path]
    area: shapely.Geometry | None
    footprints: list[Footprint] | None


def read_scene_points(source: PointSource, listener: Listener) -> ScenePoints:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    if source.survey:
        from ..survey.tie_points import survey_tie_points  # a cloud needs none of what that loads

        store, files = SurveyFile(Path(source.survey)), [Path(source.survey)]
        survey = store.read()
        require_scale(survey, "proxies-from-points")
        crs, area = survey.crs, read_area(None, source.extent, survey.crs, warn)
        footprint_crs(str(source.buildings))  # a wrong path is told before the photos are matched
        cloud = SceneCloud.plain(survey_tie_points(store, listener, count_cores()).points)
    else:
        files = cloud_files([path for path in (source.cloud, *source.more_clouds) if path])
        crs, assumed = _cloud_crs(source, files, warn)
        area = read_area(None, source.extent, crs, warn)
        within = area and area.buffer(_AROUND_EXTENT_M).bounds
        cloud = read_scene_cloud(files, crs, source.id_attribute, within, warn, assumed)
    if source.buildings:
        return ScenePoints(cloud, crs, files, area, _footprints(source, cloud, crs, area, warn))
    if not cloud.ids.any():
        raise InputError(
            "The points have no building ids. Give footprints as --buildings, name the --id-attribute, "
            "or run find-buildings."
        )
    return ScenePoints(cloud, crs, files, area, None)


def _cloud_crs(source: PointSource, files: list[Path], warn: Callable[[str], None]) -> tuple[str, CRS | None]:
    """That of the project, and the one that the user gave for files that state none."""
    stated = {path: found for path in files if (found := stated_crs(path))}
    if not all(has_scale(system.name) for system in stated.values()):
        raise InputError(
            "The cloud is of a survey with no scale, and proxies need true metres. "
            "Orient the photos again with --control-points, or use photos with GPS."
        )
    given = parsed_crs(source.crs, "--crs") if source.crs else None
    if given and not is_on_earth(given):
        raise InputError(f"--crs is {label(given)}, which has no place on the map. Give one such as EPSG:28992.")
    placed = [(path, system) for path, system in stated.items() if is_on_earth(system)]
    if placed or given:
        path, system = placed[0] if placed else (files[0], CRS(given))
        chosen = given if given and is_metric_map(given) else system
        crs = _as_in_project(metric_crs(chosen, lambda: first_place(path), path), Path(source.out))
        if not is_metric_map(chosen):
            why = f"The cloud is in {label(system)}, which is no map in true metres."
            warn(f"{why} It is converted to {label(CRS(crs))}; --crs chooses another.")
        elif label(system.to_2d()) != label(CRS(crs).to_2d()):
            warn(f"The cloud states that it is in {label(system)}, and is converted to {label(CRS(crs))}.")
        return crs, given
    lack = "states a CRS that is not understood" if any(map(has_unknown_crs, files)) else "states no CRS"
    if not source.buildings or not (of_footprints := footprint_crs(source.buildings)):
        warn(f"The cloud {lack}, so the project has no place on the map and no flight can be planned. Give --crs.")
        return _NO_PLACE, None
    system = CRS.from_user_input(of_footprints)
    if not is_metric_map(system):
        raise InputError(f"{files[0]} {lack}, and the footprints are in {label(system)}. Give the cloud's --crs.")
    warn(f"The cloud {lack}. It is taken to be in that of the footprints, {label(system)}.")
    return survey_crs(system.to_2d().to_wkt() if height_unit_m(system) not in (None, 1) else of_footprints), None


def _as_in_project(crs: str, folder: Path) -> str:
    """Version 0.1 started some projects without their cloud's vertical CRS."""
    earlier = Project.open(folder).crs if (folder / MANIFEST).exists() else crs
    return earlier if earlier != crs and CRS(earlier).equals(CRS(crs).to_2d()) else crs


def _footprints(
    source: PointSource, cloud: SceneCloud, crs: str, area: shapely.Geometry | None, warn: Callable[[str], None]
) -> list[Footprint]:
    layer, xy = str(source.buildings), cloud.points[:, :2]
    box = shapely.box(*xy.min(axis=0), *xy.max(axis=0))
    near = (area or box) if is_defined(crs) else None
    footprints = read_footprints(layer, crs, id_field=source.id_field, near=near, warn=warn)
    outlines = [footprint.outline for footprint in footprints]
    if not shapely.intersects(box, outlines).any():
        x, y = xy.mean(axis=0)
        raise InputError(f"No footprint of {layer} lies on the points, around {x:.0f}, {y:.0f}. Check the CRS of both.")
    return [footprints[row] for row in overlapping(outlines, area, "building")] if area else footprints
