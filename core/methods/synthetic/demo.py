"""The street of the demo."""

from __future__ import annotations

from .designs import bungalow, gabled_house, l_shaped_house, semi_detached
from .foliage import Tree
from .materials import CLINKERS, GRAVEL
from .scene import GENTLE_SLOPE, Paving, Scene, build_scene

_COPPER = (132, 84, 62)
_LIME = (122, 150, 62)


def demo_scene(seed: int = 0, slope: tuple[float, float] = GENTLE_SLOPE) -> Scene:
    """Five buildings on two sides of a street, 70 m above datum. A tree all but touches the gabled house."""
    designs = [gabled_house(-11, 11), l_shaped_house(7, 13.5), *semi_detached(-9, -11.5), bungalow(10, -10.5)]
    trees = [
        Tree(-19, 10, 8.5, 2.8),
        Tree(21, -15, 6.5, 2.3, _COPPER),
        Tree(-4, 26, 9, 3.2),
        Tree(-27, -17, 7.5, 2.7, _LIME),
        Tree(27, 9, 7, 2.4, _LIME),
        Tree(3, -27, 8, 2.9),
        *(Tree(x, y, 1.3, 0.8) for x, y in ((-14.5, 5.3), (-7.5, 5.3), (9.5, 5.6), (11.2, 5.4), (-9, -5.6))),
    ]
    pavings = [
        Paving(-200, -4.2, 200, 4.2),
        Paving(-200, -2.6, 200, 2.6, CLINKERS),
        Paving(-11.7, 4.2, -10.3, 7.5),
        Paving(-15, 14.5, -9, 18),
        Paving(12.8, 4.2, 16.2, 11.5, GRAVEL),
        Paving(3.9, 4.2, 5.3, 7),
        Paving(-13, -7.6, -11.6, -4.2),
        Paving(-6.4, -7.6, -5, -4.2),
        Paving(-15, -18.5, -3, -15.4),
        Paving(1.4, -13, 5.1, -4.2, GRAVEL),
        Paving(9.3, -7.1, 10.7, -4.2),
    ]
    return build_scene(designs, trees=trees, pavings=pavings, slope=slope, seed=seed)
