"""Whether an analyst can sign for a model, and if not, why and what to do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

_MIN_TIED, _MAX_REPROJECTION_PX = 0.8, 0.8
_MAX_UNCERTAIN_M, _SURE_M, _FOOTPRINT_M = 0.16, 0.08, 0.2
_MIN_SEEN, _MAX_GUESSED = 0.6, 0.18
_MAX_UNEXPLAINED, _MAX_SEEN_THROUGH = 0.04, 0.03
_MAX_OPEN = 0.5
_MAX_FINDINGS = 2


def review_of(figures: Mapping[str, float]) -> str:
    """From the figures of crop, triangulate and mesh. Empty if nothing speaks against the model."""
    return " ".join(list(_findings(figures))[:_MAX_FINDINGS])


def _findings(figures: Mapping[str, float]) -> Iterator[str]:
    """Causes come before what follows from them."""
    photos = figures["photos_used"]
    # The corrections are random, so their mean, which the model keeps, shrinks with their number.
    uncertain_m = figures["pose_correction_px"] * figures["gsd_m"] / photos**0.5
    if figures.get("tied_share", 1) < _MIN_TIED or figures["reprojection_px"] > _MAX_REPROJECTION_PX:
        yield "Its photos disagree on their orientation. Check the orientation, or leave out the photos that are off."
    elif uncertain_m > (_SURE_M if figures["footprint_shift_m"] > _FOOTPRINT_M else _MAX_UNCERTAIN_M):
        yield (
            f"The orientation was {figures['pose_correction_px']:.0f} pixels off, so the model may lie some "
            "decimetres from its true place. Check it against a known point."
        )
    if figures["seen_share"] < _MIN_SEEN or figures["guessed_share"] > _MAX_GUESSED:
        yield (
            f"Its {photos:.0f} photos show only {figures['seen_share']:.0%} of it, and the rest is assumed. "
            "Add photos of the other sides, or check those in the photo inspector."
        )
    if figures["open_share"] > _MAX_OPEN:
        yield f"Nothing stands on {figures['open_share']:.0%} of the footprint. Check that against the photos."
    if figures["unexplained_share"] > _MAX_UNEXPLAINED:
        yield (
            f"The model misses {figures['unexplained_share']:.0%} of the surface that was measured. "
            "Compare it with the dense cloud."
        )
    if figures["seen_through_share"] > _MAX_SEEN_THROUGH:
        yield (
            f"The photos see through {figures['seen_through_share']:.0%} of the model's surface. "
            "Look for openings that were closed, glass or mirrors."
        )
