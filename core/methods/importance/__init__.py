"""Importance maps: which of a building's pixels deserve full effort."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...spec.building.importance import ImportanceOptions
from .edges import canny_edges, edge_window, nearness, outlines
from .entropy import kernel_entropy
from .selection import kept_pixels, thresholded_image

__all__ = ["importance_map", "kept_pixels", "thresholded_image"]


def importance_map(crop: Crop, mask: Array, parts: Array | None, options: ImportanceOptions) -> Array:
    """float32, from 0 to 1 on the building and 0 beside it. `parts` labels the pixels, for the measures of SAM."""
    weights, maps = options.weights, {}
    if not mask.any():
        return np.zeros(mask.shape, np.float32)
    if "canny" in weights:
        thresholds = None if options.canny_from_image else (options.canny_low, options.canny_high)
        maps["canny"], window = np.zeros(mask.shape, np.float32), edge_window(mask)
        edges = canny_edges(replace(crop, image=crop.image[window]), mask[window], thresholds)
        maps["canny"][window] = nearness(edges, options.edge_decay)
    if parts is not None:
        if "sam-entropy" in weights or options.edges_times_entropy:
            maps["sam-entropy"] = kernel_entropy(parts, max(round(max(parts.shape) * options.entropy_window), 2))
        maps["sam-edges"] = nearness(outlines(parts), options.edge_decay)
        if options.edges_times_entropy:
            maps["sam-edges"] *= maps["sam-entropy"]
    terms = [weight * _normalised(maps[name], mask) for name, weight in weights.items()]
    return terms[0] if options.importance != "blend" else _normalised(np.sum(terms, axis=0), mask)


def _normalised(values: Array, mask: Array) -> Array:
    """Scaled from 0 to 1 on the mask. A constant map becomes 1 there, since it prefers no pixel."""
    on_building = values[mask]
    low, high = on_building.min(), on_building.max()
    return (values - low) / (high - low) * mask if high > low else mask.astype(np.float32)
