"""Compares footprints with a mapped area, and finds the buildings that stand in it."""

from .cover import Land
from .findings import compared
from .photos import best_photo
from .shifts import shared_shift

__all__ = ["Land", "best_photo", "compared", "shared_shift"]
