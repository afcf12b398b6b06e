"""From an importance map to the pixels that are kept."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array, Image


def kept_pixels(importance: Array, mask: Array, share: float, threshold: float | None = None) -> Array:
    """The building's pixels that reach the threshold or, without one, its most important `share`."""
    if threshold is not None:
        return mask & (importance >= threshold)
    values = importance[mask]
    count = round(share * len(values))
    kept = np.zeros(mask.shape, bool)
    if count:
        cut = np.partition(values, -count)[-count]
        chosen = values > cut
        # All pixels at one distance from an edge tie. Picking evenly among them keeps the share exact and unbiased.
        tied = np.flatnonzero(values == cut)
        lacking = count - int(chosen.sum())
        chosen[tied[np.arange(lacking) * len(tied) // lacking]] = True
        kept[mask] = chosen
    return kept


def thresholded_image(image: Image, kept: Array) -> Image:
    """The picture with every other pixel black."""
    return image * (kept if image.ndim == 2 else kept[..., None])
