"""Keeps the import paths of version 0.1 working."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# pip installs the engine as sam_recon, and QGIS imports it as <plugin folder>.core.
_ENGINE = __name__.removesuffix("spec.moved")
_PLUGIN = _ENGINE.removesuffix("core.")

# From which package to which: the modules that kept their name. A package took its modules along.
_REGROUPED = {
    ("", "methods"): (
        "citymesh dense evaluate flight importance instances mesh outline proxy render "
        "segment sfm straighten synthetic texture views"
    ),
    ("formats", "formats.base"): "atomic crs destination documents globe limits listing raster table text",
    ("formats", "formats.clouds"): "ept foreign_cloud instance_files laz laz_points scene_cloud",
    ("formats", "formats.grids"): "geotiff height_raster map_raster terrain",
    ("formats", "formats.images"): "coco exif jpeg maps mask_files photo_names photos roof_masks",
    ("formats", "formats.meshes"): (
        "city_tiles cityjson collada foreign_mesh foreign_ply gltf mesh_files obj "
        "obj_content off ply point_pairs polygons surfaces texture_files textured_ply "
        "tiles"
    ),
    ("formats", "formats.missions"): "coverage_plot kml mission waypoints",
    ("formats", "formats.poses"): (
        "angles blocks_exchange camera_file colmap colmap_binary colmap_text "
        "control_points delivery flight_plan lenses map_frame metashape opensfm opk "
        "opk_table opt orientation pix4d stac workspace"
    ),
    ("formats", "formats.reports"): "building_page sweep_plots sweep_report sweep_table",
    ("formats", "formats.vector"): (
        "area building_classes building_ids city_layer footprints layers marks outline register take_off"
    ),
    ("geometry", "geometry.cameras"): "camera control crop framing free_space sparse survey tie_points",
    ("geometry", "geometry.meshes"): (
        "facets mesh model nearest raster sampling shadow solid surfaces textured topology triangles"
    ),
    ("geometry", "geometry.terrain"): "bare_earth ground height_grid patch",
    ("spec", "spec.area"): "instances outlining",
    ("spec", "spec.building"): "importance masks matching pipeline presets segmentation straightening",
    ("spec", "spec.city"): "city_mesh",
    ("spec", "spec.planning"): "flight",
    ("spec", "spec.research"): "comparison evaluation sweep",
    ("spec", "spec.results"): "database exporting inspection photo_listing",
    ("spec", "spec.setup"): "installation",
    ("spec", "spec.survey"): "delivery orienting",
    ("stages", "geometry.cameras"): "no_scale",
    ("stages", "methods.views"): "pose_checks",
    ("stages", "run"): "batch chunks cluster workers",
    ("stages", "stages.area"): "find_buildings mask_roofs outline_buildings scene_ties",
    ("stages", "stages.building"): (
        "crop height_search importance link masked_object match_dense mesh nearby_photos "
        "proxy reconstruct report segment shared_tiles site straighten texture "
        "triangulate volumes"
    ),
    ("stages", "stages.city"): (
        "city_outlines city_source cut_building individualize_mesh label_ground "
        "label_mesh render_orthophoto straighten_mesh"
    ),
    ("stages", "stages.planning"): "flight_scene plan_flight proxies_from_points scene_points",
    ("stages", "stages.research"): "compare_meshes match_workspace point_features sweep sweep_figures sweep_trial",
    ("stages", "stages.results"): "export index_clouds inspect_photos mask_pictures overlays preview publish",
    ("stages", "stages.setup"): "download_checkpoint sam_setup self_test",
    ("stages", "stages.survey"): (
        "generate_demo import_survey orient_photos photo_files photo_footprints photo_layers photo_work tie_points"
    ),
    ("stages", "store"): "overviews source_photos",
    ("straighten", "geometry.meshes"): "boxes crossing validity",
    ("store", "store.surveys"): (
        "footprint_table links survey survey_database survey_points survey_stores survey_tables"
    ),
}
_BRIDGED = (
    "compatibility connections errors interpreter process_group resources runner settings sources styles "
    "translation windows_job"
)
# By its old name, the modules that hold what a module held.
MOVED: dict[str, tuple[str, ...]] = {
    f"{old}.{name}".lstrip("."): (f"{new}.{name}",)
    for (old, new), names in _REGROUPED.items()
    for name in names.split()
} | {
    "spec.exporting": ("spec.results.exporting", "spec.building.texturing"),
    "spec.instances": ("spec.area.instances", "spec.city.given_mesh"),
    "spec.masks": ("spec.building.masks", "spec.results.inspection", "spec.setup.weights"),
    "spec.straightening": ("spec.building.straightening", "spec.city.given_mesh"),
    "stages.georeferencing": ("methods.sfm.georeferencing", "stages.survey.reference"),
    "stages.height_search": ("stages.building.height_search", "methods.views.height_search"),
    "stages.own_masks": ("stages.building.user_masks",),
    "stages.source_photos": ("store.source_photos", "methods.views.cropping"),
}
# By a module's old name, what has another name now: as module and attribute.
RENAMED = {
    "sfm.placement": {"Similarity": ("geometry.similarity", "SimilarityByShift")},
    "straighten.detection": {"Patch": ("methods.straighten.detection", "PlanarRegion")},
    "straighten.guard": {"Patch": ("methods.straighten.guard", "EditBuffer")},
}
# The same as MOVED, for the plugin's own modules.
MOVED_IN_PLUGIN: dict[str, tuple[str, ...]] = {
    f"processing_provider.{name}": (f"bridge.{name}",) for name in _BRIDGED.split()
}


def _homes(name: str) -> tuple[str, ...]:
    """Where the module of this full name is now; nothing if it has not moved."""
    for prefix, moved in ((_ENGINE, MOVED), (_PLUGIN, MOVED_IN_PLUGIN)):
        if name.startswith(prefix):
            old = name.removeprefix(prefix)
            package, _, inside = old.partition(".")
            homes = moved.get(old) or [f"{home}.{inside}" for home in moved.get(package, ())]
            return tuple(prefix + home for home in homes)
    return ()


class MovedModules(MetaPathFinder, Loader):
    """An old name gives the very module that has the new one, so classes and caches exist once."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _homes(name) else None

    def exec_module(self, module: ModuleType) -> None:
        homes = [importlib.import_module(home) for home in _homes(module.__name__)]
        renamed = RENAMED.get(module.__name__.removeprefix(_ENGINE), {})
        if len(homes) == 1 and not renamed:
            sys.modules[module.__name__] = homes[0]
            return
        for home in reversed(homes):
            vars(module).update({name: value for name, value in vars(home).items() if not name.startswith("__")})
        for old, (place, new) in renamed.items():
            setattr(module, old, getattr(importlib.import_module(_ENGINE + place), new))


def keep_old_imports() -> None:
    # First, or Python would load a moved package's modules a second time from its folder. A reloaded plugin
    # replaces its earlier finder.
    others = [finder for finder in sys.meta_path if type(finder).__module__ != __name__]
    sys.meta_path[:] = [MovedModules(), *others]
