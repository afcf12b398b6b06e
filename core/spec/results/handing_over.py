"""The stages that hand a whole run over, and the ground that its models are shown on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..parameters import Kind, Output, Record, Stage, parameter
from .exporting import ExportedBuildings

HANDING_OVER = "Hand over"
RUN_REPORT = "report.html"  # in a project folder or a package
PACKAGE_PROJECT, PACKAGE_GROUND, PACKAGE_TILES = "buildings.qgz", "ground.tif", "textured/tileset.json"
PACKAGE_PAGES = "reports"


def _project() -> Any:
    return parameter(Kind.FOLDER, "Project folder", "The folder that the previous stage handed on.")


def _terrain() -> Any:
    return parameter(
        Kind.RASTER,
        "Terrain model",
        "For the ground of the 3D view, where the project folder has no mapped terrain. Without either, that ground "
        "runs through the buildings' own.",
        None,
    )


@dataclass(frozen=True)
class PackageOptions(Record):
    out: str = parameter(Kind.NEW_FOLDER, "Package folder", "Where the files go. An earlier package is replaced whole.")
    terrain: str | None = _terrain()


@dataclass(frozen=True)
class RunReport(Record):
    project: str = _project()
    out: str | None = parameter(
        Kind.NEW_FILE, "Report", "By default report.html in the project folder.", None, extension="html"
    )
    ids: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Building ids", "Report on these buildings only. By default: all.", (), advanced=True
    )


@dataclass(frozen=True)
class GroundRequest(Record):
    project: str = _project()
    extent: str = parameter(Kind.EXTENT, "Extent of interest", "The rectangle to cover.")
    out: str = parameter(Kind.NEW_RASTER, "Ground", "The GeoTIFF to write.")
    terrain: str | None = _terrain()


STAGES = (
    Stage(
        "package",
        "Package for a colleague",
        HANDING_OVER,
        "Writes one folder that opens anywhere, without this plugin. It holds a GeoPackage with named columns, the "
        "textured models, their ground and the reports. QGIS and qgis_process add the styles, and a QGIS project "
        "with a 3D view.",
        (ExportedBuildings, PackageOptions),
        (
            Output("out", Kind.NEW_FOLDER, "Package folder"),
            Output("report", Kind.FILE, "Report"),
            Output("buildings", Kind.INTEGER, "Buildings exported"),
        ),
    ),
    Stage(
        "report-run",
        "Report on a run",
        HANDING_OVER,
        "Writes one web page about all buildings of a project: a map, the counts, and the buildings to review first, "
        "each linked to its own report.",
        (RunReport,),
        (
            Output("out", Kind.NEW_FILE, "Report"),
            Output("buildings", Kind.INTEGER, "Buildings"),
            Output("to_review", Kind.INTEGER, "Buildings to review"),
        ),
    ),
    Stage(
        "lay-ground",
        "Lay ground for a 3D view",
        HANDING_OVER,
        "Writes a terrain without holes on which a project's buildings stand. It is for looking at, not for measuring.",
        (GroundRequest,),
        (Output("out", Kind.NEW_RASTER, "Ground"),),
    ),
)
