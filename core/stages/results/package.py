"""package: a project's results in one folder that needs neither the plugin nor its old place."""

from __future__ import annotations

import json
import shutil
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import shapely

from ...formats.base.atomic import delivery, replacing
from ...formats.base.crs import is_defined
from ...formats.base.destination import claim, marked
from ...formats.base.held_files import FileHeldError
from ...geometry.cameras.survey import has_scale
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.project_files import MANIFEST, RESULTS, decode_json
from ...spec.results.exporting import ExportedBuildings, ExportOptions, Heights
from ...spec.results.handing_over import (
    PACKAGE_GROUND,
    PACKAGE_PAGES,
    PACKAGE_PROJECT,
    PACKAGE_TILES,
    RUN_REPORT,
    PackageOptions,
)
from ...store.building import Building
from ...store.handed_layers import copy_layers
from ...store.project import Project
from ...store.results import Results
from .chosen_buildings import handed_on
from .export import export
from .lay_ground import footings, write_ground
from .report_run import write_report

FORMAT_VERSION = 1
_CONTENTS = "package.json"
_IS_CONTENTS = marked(rb'\A\{\s*"sam_recon_package":')
_SURROUNDINGS_M = 60.0


def package(source: ExportedBuildings, options: PackageOptions, listener: Listener) -> dict[str, str | int]:
    project, folder = Project.open(Path(source.project)), Path(options.out).resolve()
    if (folder / MANIFEST).exists():
        raise InputError(f"{folder} is a project folder. Choose a folder of its own for the package.")
    with project.locked():
        ids = handed_on(project, source.ids, listener)[0]
        pages = {own.id: _page_name(own) for own in project.each_building(ids) if own.has("report")}
        names = [RESULTS, RUN_REPORT, PACKAGE_GROUND, PACKAGE_PROJECT, *pages.values()]
        earlier = _earlier_files(folder)
        for name in names:
            claim(folder / name, earlier.__contains__)
        Results(project).complete()
        try:
            with delivery(earlier):
                count = _write_files(project, ids, folder, options, listener)
                with replacing(folder / _CONTENTS) as scratch:
                    contents = {"sam_recon_package": FORMAT_VERSION, "files": names}
                    scratch.write_text(json.dumps(contents, indent=1), encoding="ascii")
        except FileHeldError:
            raise
        except (PermissionError, FileExistsError, IsADirectoryError, NotADirectoryError) as error:
            raise InputError(f"Cannot write {error.filename}: {error.strerror}. Choose another folder.") from None
    return {"out": str(folder), "report": str(folder / RUN_REPORT), "buildings": count}


def _write_files(
    project: Project, ids: Sequence[str], folder: Path, options: PackageOptions, listener: Listener
) -> int:
    def copied_page(building: Building) -> str:
        with replacing(folder / _page_name(building)) as scratch:
            shutil.copyfile(building.page_path, scratch)
        return quote(_page_name(building))

    standing = list(footings(project.each_building(ids)))
    if not standing:
        raise InputError(f"The buildings in {project.folder} have no mesh or proxy yet. Reconstruct them first.")
    around = shapely.box(*shapely.total_bounds([footing.outline for footing in standing])).buffer(_SURROUNDINGS_M)
    write_ground(folder / PACKAGE_GROUND, project, standing, around.bounds, options.terrain, listener)
    copy_layers(project.results_path, folder / RESULTS, ids)
    _write_tiles(project, ids, folder / PACKAGE_TILES, listener)
    return len(write_report(folder / RUN_REPORT, project, ids, copied_page))


def _write_tiles(project: Project, ids: Sequence[str], tileset: Path, listener: Listener) -> None:
    """Their heights stay those of the map, like the other layers', so no geoid grid is needed."""
    if has_scale(project.crs) and is_defined(project.crs):
        options = ExportOptions(str(tileset.parent), "3dtiles")
        export(ExportedBuildings(str(project.folder), tuple(ids)), options, Heights(height_offset=0), listener)
    else:
        listener(Message("The project has no place on the globe, so its models go without texture.", warning=True))


def _page_name(building: Building) -> str:
    return f"{PACKAGE_PAGES}/{building.folder.name}.html"


def _earlier_files(folder: Path) -> set[Path]:
    """What an earlier package put there. The export of the tiles knows its own."""
    contents = claim(folder / _CONTENTS, _IS_CONTENTS)
    if not contents.exists():
        return set()
    try:
        stored = decode_json(contents.read_bytes())
        if stored["sam_recon_package"] > FORMAT_VERSION:
            raise InputError(f"The package in {folder} is of a newer SAM Recon. Choose another folder.")
        listed = {folder / name for name in stored["files"]}
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{contents} is damaged ({error}). Choose another folder for the package.") from None
    return {path for path in listed if path.resolve().parent in (folder, folder / PACKAGE_PAGES) and path.is_file()}
