"""The stages that most scripts need, with their main parameters spelled out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..formats.vector.footprints import footprint_crs
from .engine import OnEvent, run_stage
from .projects import PathLike, Project, open_project


@dataclass(frozen=True)
class Demo:
    """A generated delivery. `buildings` is a layer of footprints."""

    orientation: Path
    images: Path
    buildings: str
    crs: str


def generate_demo(*, out: PathLike, on_event: OnEvent | None = None) -> Demo:
    """Render a small oblique survey of a made-up street into the folder `out`."""
    made = run_stage("generate-demo", out=out, on_event=on_event)
    layer = made["buildings_layer"]
    return Demo(Path(made["orientation"]), Path(made["images"]), layer, str(footprint_crs(layer)))


def import_survey(
    *,
    orientation: PathLike,
    images: PathLike,
    out: PathLike,
    crs: str | None = None,
    on_event: OnEvent | None = None,
    **options: object,
) -> Path:
    """Read a delivery's orientation, find its photos under `images`, and write the survey GeoPackage `out`.

    `crs` is needed unless the orientation states its own. `options` and `on_event` are those of `run_stage`.
    Returns the survey's path.
    """
    run_stage("import-survey", orientation=orientation, images=images, out=out, crs=crs, on_event=on_event, **options)
    return Path(out).absolute()


def reconstruct(
    *,
    survey: PathLike | None = None,
    buildings: PathLike | None = None,
    out: PathLike,
    ids: Iterable[str] | None = None,
    id_field: str | None = None,
    preset: Literal["fast", "balanced", "best"] | None = None,
    workers: int | None = None,
    on_event: OnEvent | None = None,
    **options: object,
) -> Project:
    """Model the footprints in the layer `buildings`, or those of `ids`, in the project folder `out`.

    Finished work is not repeated. A building that fails raises nothing: its `status` and `reason` tell.
    `survey` may be left out for the option `database`, and `buildings` for `object_masks`.
    `options` and `on_event` are those of `run_stage`. Returns the whole project, with its earlier buildings.
    """
    site = {"survey": survey, "buildings": buildings, "out": out, "ids": ids, "id_field": id_field}
    made = run_stage("reconstruct", **site, preset=preset, workers=workers, on_event=on_event, **options)
    return open_project(made["project"])


def export(
    *,
    project: Project | PathLike,
    out: PathLike,
    format: Literal["cityjson", "cityjsonseq", "glb", "obj", "3dtiles"] | None = None,
    ids: Iterable[str] | None = None,
    on_event: OnEvent | None = None,
    **options: object,
) -> Path:
    """Write a project's models, or those of `ids`, into the folder `out`; as CityJSON unless `format` says otherwise.

    `options` and `on_event` are those of `run_stage`. Returns the exported file, or the first of them.
    """
    folder = project.folder if isinstance(project, Project) else project
    return Path(
        run_stage("export", project=folder, out=out, format=format, ids=ids, on_event=on_event, **options)["file"]
    )
