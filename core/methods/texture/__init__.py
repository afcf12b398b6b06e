"""Texture atlases: painted from photos, or carried over from another mesh."""

from .photos import PhotoTexture, texture_from_photos
from .transfer import carry_over

__all__ = ["PhotoTexture", "carry_over", "texture_from_photos"]
