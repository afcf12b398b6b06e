"""triangulate: tie points and refined poses, as a COLMAP model."""

from __future__ import annotations

import numpy as np

from ...formats.poses.workspace import write_sparse
from ...methods.sfm import tie_points
from ...methods.sfm.agreement import corrections_px, residuals_px, tied_crops
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.errors import BuildingError
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution, TriangulateOptions
from ...store.building import Building
from ...store.crops import read_crop_views, read_crops
from .volumes import matching_volume

_MIN_POINTS = 10


def triangulate(source: ProjectInput, options: TriangulateOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(triangulate_step(options), source, execution, listener)


def triangulate_step(options: TriangulateOptions) -> Step:
    return Step("triangulate", _triangulate_building, options, needs="crop")


def _triangulate_building(building: Building, options: TriangulateOptions, threads: int) -> Figures:
    delivered = read_crop_views(building)
    volume = matching_volume(building).grown(building.report.parameters["crop"]["context"], down=2)
    model = tie_points(read_crops(building, delivered), volume, options, threads)
    if len(model.points) < _MIN_POINTS:
        raise BuildingError(
            f"Its {len(delivered)} photos share only {len(model.points)} tie points. Check the heights and the "
            "orientation; if that is rough, raise the orientation tolerance."
        )
    write_sparse(building.sparse_path, model, building.images_path)
    return {
        "tie_points": len(model.points),
        "reprojection_px": round(float(np.nanmean(np.concatenate(residuals_px(model)))), 3),
        "pose_correction_px": round(float(np.median(corrections_px(model.views, delivered, volume.centre))), 3),
        "tied_share": round(float(tied_crops(model, delivered, volume.centre).mean()), 3),
    }
