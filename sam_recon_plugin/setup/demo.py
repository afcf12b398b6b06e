"""A survey and footprints for someone who has no data."""

from __future__ import annotations

import json
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer

from ...bridge.errors import EngineError
from ...bridge.loaded_layers import layers_reading
from ...bridge.runner import engine_command, run_engine
from ...bridge.styles import style_result
from ...bridge.translation import tr
from ...core.spec.catalogue import STAGES
from ...core.spec.events import Listener
from ...core.spec.project_files import decode_json
from .job import part_of

DEMO_CRS = "EPSG:28992"
_RENDERED = 0.8  # on the progress bar


@dataclass(frozen=True)
class Demo:
    survey: str
    footprints: str
    images: str
    orthophoto: str = ""  # not in that of version 0.1


def make_demo(folder: Path, python: Path, listener: Listener, cancelled: Callable[[], bool]) -> Demo:
    """Render and import the demo survey, unless it is still there from last time."""
    record = folder / "demo.json"
    if demo := _earlier(record):
        return demo

    def run(stage: str, listen: Listener, **values: Any) -> dict[str, Any]:
        return run_engine(engine_command(python, STAGES[stage], values), listen, cancelled).outputs

    record.unlink(missing_ok=True)
    delivery = run("generate-demo", part_of(listener, 0, _RENDERED, ""), out=folder / "delivery")
    files = {name: delivery[name] for name in ("orientation", "images")}
    survey = run(
        "import-survey", part_of(listener, _RENDERED, 1, ""), **files, crs=DEMO_CRS, out=folder / "survey.gpkg"
    )
    demo = Demo(survey["out"], delivery["buildings_layer"], delivery["images"], delivery["orthophoto"])
    record.write_text(json.dumps(asdict(demo)), encoding="utf-8")
    return demo


def add_footprints(demo: Demo, project: QgsProject) -> QgsVectorLayer:
    """The demo's footprints over its orthophoto in `project`, which keeps all that it had."""
    if loaded := layers_reading(demo.footprints, project):
        return loaded[0]
    layer = QgsVectorLayer(demo.footprints, tr("Demo footprints"), "ogr")
    if not layer.isValid():
        raise EngineError(
            tr("QGIS cannot open {layer}. Delete that file, and try again.").format(layer=demo.footprints)
        )
    if not project.mapLayers():
        project.setCrs(layer.crs())
    if demo.orthophoto and not any(own.source() == demo.orthophoto for own in project.mapLayers().values()):
        project.addMapLayer(QgsRasterLayer(demo.orthophoto, tr("Demo orthophoto")))
    project.addMapLayer(layer)
    style_result(layer, "footprints", project)
    return layer


def _earlier(record: Path) -> Demo | None:
    try:
        demo = Demo(**decode_json(record.read_bytes()))
    except (OSError, TypeError, ValueError):
        return None
    files = (source.partition("|layername=")[0] for source in astuple(demo))
    return demo if all(file and Path(file).exists() for file in files) else None
