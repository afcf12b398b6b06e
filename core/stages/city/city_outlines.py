"""The outlines that a city mesh is cut along: the user's, or those found in its own orthophoto."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import shapely
from pyproj import CRS

from ...formats.base.crs import is_geographic, label, survey_crs
from ...formats.vector.census import Census, take_census
from ...formats.vector.footprints import footprint_crs, read_footprints
from ...formats.vector.layers import layer_source
from ...geometry.cameras.survey import Footprint
from ...spec.area.outlining import OutlineFiles, OutlineOptions
from ...spec.building.masks import ModelOptions
from ...spec.city.city_mesh import CutSite, Resolution
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...store.project import OUTLINING_FILES, Project
from .city_source import CitySource, within
from .render_orthophoto import write_rasters

LOCAL_CRS = 'LOCAL_CS["Mesh frame",LOCAL_DATUM["Unknown",32767],UNIT["metre",1],AXIS["X",EAST],AXIS["Y",NORTH]]'
_MAX_OUTSIDE = 100  # outlines beyond the mesh that are listed as failed; with more, the layer is a whole town's


def crs_for(source: CitySource, layer: str | None, listener: Listener) -> str:
    """The mesh's own, else that of the outlines if it is a map in metres, else a local frame."""
    if source.crs:
        return source.crs
    if layer and (stated := footprint_crs(layer)) and not is_geographic(stated):
        try:
            crs = survey_crs(stated)
        except InputError:
            raise InputError(f"The mesh names no CRS, and that of {layer} is not in metres. Give --crs.") from None
        listener(Message(f"The mesh names no CRS, so it is taken to be in that of {layer}."))
        return crs
    listener(Message("The mesh names no CRS, so the results are in its own frame. Give it with --crs.", warning=True))
    return LOCAL_CRS


def read_outlines(
    layer: str, site: CutSite, source: CitySource, crs: str, listener: Listener
) -> tuple[list[Footprint], list[Footprint]]:
    """The chosen buildings, and all of the layer. Without a CRS for the mesh, coordinates are taken as they stand."""

    def warn(text: str) -> None:
        if source.crs or "survey's" not in text:
            listener(Message(text.replace("survey's", "mesh's"), warning=True))

    crs, id_field = _how_to_read(layer, site, source, crs)
    chosen = read_footprints(layer, crs, id_field=id_field, ids=site.ids, warn=warn)
    if all(footprint.outline is None for footprint in chosen):
        raise InputError(f"{layer} has no usable outline. {chosen[0].problem}")
    return chosen, read_footprints(layer, crs, id_field=id_field, warn=lambda _: None) if site.ids else chosen


def census_of(layer: str, site: CutSite, source: CitySource, crs: str) -> Census:
    crs, id_field = _how_to_read(layer, site, source, crs)
    return take_census(layer, crs, None, id_field)


def _how_to_read(layer: str, site: CutSite, source: CitySource, crs: str) -> tuple[str, str | None]:
    return crs if source.crs else footprint_crs(layer) or crs, site.id_field if site.buildings else None


def near_the_mesh(
    chosen: Sequence[Footprint], extent: shapely.Geometry, layer: str, source: CitySource, listener: Listener
) -> list[Footprint]:
    outlines = np.array([footprint.outline for footprint in chosen], object)
    outside = shapely.disjoint(outlines, extent)
    if not shapely.intersects(outlines, extent).any():
        here, there = (shapely.total_bounds(shapes).reshape(2, 2).mean(axis=0) for shapes in (outlines, extent))
        cure = "Give the mesh's --crs, and its --offset if it is in local coordinates."
        if source.crs and source.offset.any():
            cure = f"Check the outlines' CRS, and the mesh's --crs and --offset: {_place_of(source)}."
        raise InputError(
            f"No outline of {layer} lies on the mesh. They are around {here[0]:.0f}, {here[1]:.0f}, and {source.path} "
            f"is around {there[0]:.0f}, {there[1]:.0f}. {cure}"
        )
    if outside.sum() <= _MAX_OUTSIDE:
        return list(chosen)
    listener(Message(f"{outside.sum()} outlines of {layer} lie outside the mesh, and are left out.", warning=True))
    return [footprint for footprint, beyond in zip(chosen, outside) if not beyond]


def _place_of(source: CitySource) -> str:
    return f"{label(CRS(source.crs))} and {','.join(f'{value:.10g}' for value in source.offset)} were used"


def found_outlines(
    source: CitySource, project: Project, options: OutlineOptions, model: ModelOptions, listener: Listener
) -> str:
    """Render and outline, unless that was done with the same mesh and settings: the layer may have been edited."""
    from ..area.outline_buildings import check_outlining, outline_buildings  # slow to import, and no worker needs it

    photo, heights, outlines = (project.folder / name for name in OUTLINING_FILES)
    note, layer = project.folder / ".outlined", layer_source(outlines, "buildings")
    settings = json.dumps([source.stamp, source.crs, asdict(options), asdict(model)])
    if not note.exists() and (present := [file.name for file in (photo, heights, outlines) if file.exists()]):
        raise InputError(f"{project.folder} holds a {present[0]} that would be overwritten. Choose another folder.")
    if outlines.exists() and note.read_text(encoding="utf-8") == settings:
        return layer
    check_outlining(options, model)
    note.write_text("", encoding="utf-8")
    write_rasters(source, photo, heights, Resolution().pixel_size, within(listener, 0, 0.3))
    files = OutlineFiles(orthophoto=str(photo), surface_model=str(heights), out=str(outlines))
    if not outline_buildings(files, options, model, within(listener, 0.3, 1))["outlines"]:
        raise InputError(f"No building was found in {source.path}. Look at {photo}, and give outlines as --buildings.")
    note.write_text(settings, encoding="utf-8")
    return layer
