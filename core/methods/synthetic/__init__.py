"""Made-up streets with known geometry, and oblique photos of them. A seed fixes every pixel."""

from .demo import demo_scene
from .designs import bungalow, gabled_house, gatehouse, l_shaped_house, semi_detached, tower
from .foliage import Tree
from .photo import render_from_above, render_photo
from .rig import PIXEL_SIZE_MM, as_delivered, head_of, oblique_views
from .scene import Building, Paving, Scene, build_scene
from .wings import Archway, Balcony, Wing

__all__ = [
    "PIXEL_SIZE_MM",
    "Archway",
    "Balcony",
    "Building",
    "Paving",
    "Scene",
    "Tree",
    "Wing",
    "as_delivered",
    "build_scene",
    "bungalow",
    "demo_scene",
    "gabled_house",
    "gatehouse",
    "head_of",
    "l_shaped_house",
    "oblique_views",
    "render_from_above",
    "render_photo",
    "semi_detached",
    "tower",
]
