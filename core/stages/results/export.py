"""export: a project's buildings in the formats that other programs read."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...formats.base.atomic import delivery, replacing
from ...formats.base.crs import is_defined
from ...formats.base.globe import epsg_code, globe_for, vertical_crs
from ...formats.base.held_files import FileHeldError
from ...formats.base.listing import first_few
from ...formats.city.polygon_model import read_polygon_model
from ...formats.meshes.cityjson import write_cityjson, write_cityjson_seq
from ...formats.meshes.gltf import Node, write_gltf
from ...formats.meshes.obj import write_obj
from ...formats.meshes.tiles import write_tileset
from ...geometry.arrays import Array
from ...geometry.cameras.no_scale import warn_of_no_scale
from ...geometry.cameras.survey import has_scale
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.model import BuildingModel
from ...methods.texture import carry_over
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.results.exporting import ExportedBuildings, ExportOptions, Heights
from ...store.building import CLOUD, Building
from ...store.models import has_model, read_model, with_own_attributes
from ...store.project import Project
from .chosen_buildings import handed_on
from .export_files import export_files, place_path, replaced_files

_DUTCH_GRID, _NAP = 28992, "EPSG:5709"
Writer = Callable[[Path, Iterable[BuildingModel], Array], None]


def export(
    source: ExportedBuildings, options: ExportOptions, heights: Heights, listener: Listener
) -> dict[str, str | int | float]:
    project = Project.open(Path(source.project))
    warn_of_no_scale(project.crs, listener)
    wanted, outdated = handed_on(project, source.ids, listener)
    origins = _origins(project, wanted, listener)
    folder = Path(options.out).resolve()
    files = export_files(folder, list(origins), options)
    first = next(iter(files))
    withdrawn = export_files(folder, [*origins, *outdated], options).keys() - files.keys()
    earlier = replaced_files(files, withdrawn, options.format)
    as_polygons = _with_polygons(project, list(origins), options, listener)
    heights = replace(heights, vertical_crs=_vertical(project, heights, bool(as_polygons), options, listener))
    write = _writer(project.crs, options, heights, _middle(origins.values()), listener)
    done = 0

    def models(ids: Sequence[str]) -> Iterator[BuildingModel]:
        nonlocal done
        for building in project.each_building(ids):
            model = read_model(building, options.textures)
            yield _as_polygons(building, model, options) if building.id in as_polygons else model
            done += 1
            listener(Progress(done / len(origins), f"export {building.id}"))

    try:
        with delivery(earlier):
            for path, ids in files.items():
                write(path, models(ids), _middle(origins[building_id] for building_id in ids))
    except FileHeldError:
        raise
    except (PermissionError, FileExistsError, IsADirectoryError, NotADirectoryError) as error:
        raise InputError(f"Cannot write {error.filename}: {error.strerror}. Choose another export folder.") from None
    listener(Message(f"Exported {done} of the project's buildings to {first if len(files) == 1 else folder}"))
    return {"out": str(folder), "file": str(first), "buildings": done}


def _origins(project: Project, ids: Sequence[str], listener: Listener) -> dict[str, Array]:
    """Those of the buildings that have a model."""
    origins, to_review = {}, []
    for building in project.each_building(ids):
        if has_model(building):
            origins[building.id] = building.origin
            if building.review and building.has("straighten"):
                to_review.append(building.id)
    if not origins:
        raise InputError(f"The buildings in {project.folder} have no mesh or proxy yet. Reconstruct them first.")
    if left_out := [building_id for building_id in ids if building_id not in origins]:
        listener(Message(f"Left out, for want of a mesh or proxy: {first_few(left_out, 10)}.", warning=True))
    if to_review:
        some = first_few(to_review, 10)
        listener(Message(f"Read the review of these meshes before you hand them on: {some}.", warning=True))
    return origins


def _with_polygons(project: Project, ids: Sequence[str], options: ExportOptions, listener: Listener) -> set[str]:
    """The buildings that go out as polygon models."""
    if options.model == "mesh" or (options.model == "auto" and not _is_city_model(options)):
        return set()
    found = {building.id for building in project.each_building(ids) if building.has("polygonize")}
    cure = "proxies-from-points with footprints" if project.source == CLOUD else "polygonize"
    if options.model == "polygons" and not found:
        raise InputError(f"The buildings in {project.folder} have no polygon models yet. Run {cure} first.")
    if lacking := [building_id for building_id in ids if building_id not in found]:
        text = f"Written as mesh and proxy, for want of a polygon model: {first_few(lacking, 10)}. Run {cure} for one."
        listener(Message(text, warning=bool(found)))
    return found


def _is_city_model(options: ExportOptions) -> bool:
    return options.format.startswith("cityjson")


def _vertical(
    project: Project, heights: Heights, polygons: bool, options: ExportOptions, listener: Listener
) -> str | None:
    given = heights.vertical_crs or project.vertical_crs
    if given:
        return None if given.strip().lower() == "none" else given
    if polygons and _is_city_model(options) and epsg_code(project.crs, None) == _DUTCH_GRID:
        listener(Message("Heights are stated as NAP, as is usual on the Dutch grid. --vertical-crs states another."))
        return _NAP
    return None


def _as_polygons(building: Building, model: BuildingModel, options: ExportOptions) -> BuildingModel:
    polygons = read_polygon_model(building.polygons_path)
    attributes = with_own_attributes(model.attributes, building) if _is_city_model(options) else model.attributes
    texture = None
    if options.textures and model.mesh and polygons.has_roof_shape:
        # With vertices of its own, each polygon gets a chart of its own.
        mesh, count = polygons.finest.mesh, len(polygons.finest.vertices)
        used, faces = np.unique(mesh.faces + count * polygons.finest.owners[:, None], return_inverse=True)
        texture = carry_over(model.mesh, Mesh(mesh.vertices[used % count], faces.reshape(-1, 3)), True).texture
    return replace(model, attributes=attributes, polygons=polygons, polygon_texture=texture)


def _middle(origins: Iterable[Array]) -> Array:
    points = np.array(list(origins))
    return np.round((points.min(axis=0) + points.max(axis=0)) / 2)


def _writer(crs: str, options: ExportOptions, heights: Heights, middle: Array, listener: Listener) -> Writer:
    if options.format == "3dtiles":
        if has_scale(crs) and not is_defined(crs):
            raise InputError("The project has no CRS, so it has no place on the globe. Make it again with --crs.")
        globe = globe_for(crs, heights, middle)
        for doubt in globe.doubts:
            listener(Message(doubt, warning=True))
        listener(Message(f"Heights are raised by {globe.height_offset_m(middle):.2f} m, from {globe.height_source}."))
        return partial(write_tileset, globe=globe)
    if options.format in ("glb", "obj"):
        return partial(_write_scene, crs=crs, vertical=heights.vertical_crs, local=options.local_origin)
    epsg = epsg_code(crs, heights.vertical_crs)
    write = partial(write_cityjson if options.format == "cityjson" else write_cityjson_seq, epsg=epsg)
    if epsg is None:
        listener(Message("The project's CRS has no EPSG code, so the CityJSON names none.", warning=True))
    elif heights.vertical_crs and epsg == epsg_code(crs, None) and not vertical_crs(crs, None):
        listener(Message("EPSG has no code for this map with these heights, so the buildings name the vertical CRS."))
        return lambda path, models, origin: write(path, _naming(heights.vertical_crs, models), origin)
    return write


def _naming(vertical: str | None, models: Iterable[BuildingModel]) -> Iterator[BuildingModel]:
    return (replace(model, attributes={**model.attributes, "vertical_crs": vertical}) for model in models)


def _write_scene(
    path: Path, models: Iterable[BuildingModel], middle: Array, crs: str, vertical: str | None, local: bool
) -> None:
    """GLB or OBJ. Neither has a field for its place on the map, so that is also written beside it."""
    origin = middle if local else np.zeros(3)
    place = {"crs": crs, "origin": origin.tolist(), "up_axis": "y" if path.suffix == ".glb" else "z"}
    if vertical:
        place["vertical_crs"] = vertical
    if path.suffix == ".glb":
        write_gltf(path, (_node(model, origin) for model in models), place)
    else:
        comment = f"crs {' '.join(crs.split())}\norigin {' '.join(map(str, place['origin']))}"
        write_obj(path, ((model.id, model.finest.moved(-origin)) for model in models), comment)
    with replacing(place_path(path)) as scratch:
        scratch.write_text(json.dumps(place, indent=1) + "\n", encoding="ascii")


def _node(model: BuildingModel, origin: Array) -> Node:
    """Each building counts from its own middle, so that a town keeps its millimetres too."""
    middle = np.round(model.finest.mesh.vertices.mean(axis=0))
    return Node(model.id, model.finest.moved(-middle), middle - origin, model.attributes)
