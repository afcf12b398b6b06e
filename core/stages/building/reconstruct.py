"""reconstruct: every stage in order."""

from __future__ import annotations

from ...run.batch import Batch, Outputs
from ...spec.building.importance import ImportanceOptions, PartOptions
from ...spec.building.masks import ModelOptions, SegmentOptions
from ...spec.building.matching import DenseOptions
from ...spec.building.presets import Quality
from ...spec.building.straightening import StraightenOptions
from ...spec.building.texturing import TextureOptions
from ...spec.events import Listener
from ...spec.inputs import Site
from ...spec.options import CropOptions, Execution, Housekeeping, MeshOptions, ProxyOptions, TriangulateOptions
from ...store.building import STAGE_ORDER
from .crop import crop_buildings
from .importance import importance_step
from .link import run_linked
from .match_dense import match_dense_step
from .mesh import mesh_step
from .polygonize import polygonize_step
from .proxy import proxy_step
from .report import report_step
from .segment import segment_step
from .straighten import straighten_step
from .texture import texture_step
from .triangulate import triangulate_step
from .vote import vote_step_for


def reconstruct(
    site: Site,
    _quality: Quality,
    crop: CropOptions,
    triangulate: TriangulateOptions,
    segment: SegmentOptions,
    importance: ImportanceOptions,
    parts: PartOptions,
    model: ModelOptions,
    dense: DenseOptions,
    mesh: MeshOptions,
    straighten: StraightenOptions,
    texture: TextureOptions,
    proxy: ProxyOptions,
    housekeeping: Housekeeping,
    execution: Execution,
    listener: Listener,
) -> Outputs:
    steps = [
        triangulate_step(triangulate),
        segment_step(segment, parts, model),
        importance_step(importance, parts, model),
        match_dense_step(dense),
        vote_step_for(_quality, model),
        mesh_step(mesh),
        straighten_step(straighten),
        texture_step(texture),
        polygonize_step(),
        proxy_step(proxy),
        report_step(),
    ]

    def go_on(batch: Batch) -> None:
        crop_buildings(batch, crop, steps)
        batch.run(steps, housekeeping.discard_intermediates)

    return run_linked(site, STAGE_ORDER, go_on, execution, listener).outputs("reconstruct")
