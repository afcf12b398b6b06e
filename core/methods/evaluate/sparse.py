"""The statistics that COLMAP gives of a sparse model."""

from __future__ import annotations

import numpy as np

from ...geometry.cameras.sparse import SparseModel


def sparse_statistics(model: SparseModel) -> dict[str, float]:
    """Every view has a pose from the start, so one counts as registered when it holds a tie point."""
    images = sum(len(seen) > 0 for seen in model.seen)
    counts: dict[str, float] = {"registered_images": images, "tie_points": len(model.points)}
    if not images:
        return counts
    residuals = np.concatenate(
        [view.project(model.points[seen]) - at for view, seen, at in zip(model.views, model.seen, model.pixels)]
    )
    return {
        **counts,
        "observations_per_image": len(residuals) / images,
        "track_length": len(residuals) / len(model.points),
        "reprojection_px": float(np.linalg.norm(residuals, axis=1).mean()),
    }
