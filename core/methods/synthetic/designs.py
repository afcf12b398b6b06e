"""Kinds of building, placed in metres east and north of the scene's origin."""

from __future__ import annotations

from dataclasses import replace

from . import materials
from .wings import Archway, Balcony, Wing

Design = tuple[Wing, ...]  # the first wing sets the floor level


def gabled_house(x: float = 0, y: float = 0) -> Design:
    """9.5 by 7.5 m and 9 m to the ridge, with eaves, a chimney and a dormer."""
    house = Wing(x, y, 9.5, 7.5, 5.5, 9.0, roof=materials.ORANGE_TILES, chimney=True)
    return house, Wing(x - 1, y - 1.7, 3.0, 2.6, 7.7, wall=materials.TRIM)


def bungalow(x: float = 0, y: float = 0) -> Design:
    """10 by 7 m, with a flat roof at 3 m."""
    return (Wing(x, y, 10.0, 7.0, 3.0, wall=materials.YELLOW_BRICK),)


def l_shaped_house(x: float = 0, y: float = 0) -> Design:
    """Two plastered wings, 8 m to the higher ridge, and a flat annex of 2.9 m on the east side."""
    main = Wing(x, y, 11.0, 6.5, 4.8, 8.0, wall=materials.PLASTER, roof=materials.SLATE_TILES, chimney=True)
    front = replace(main, x=x - 2.4, y=y - 3.4, length_m=6.4, width_m=5.4, ridge_m=7.4, turn_deg=90, chimney=False)
    return main, front, Wing(x + 7.2, y + 0.3, 4.4, 5.0, 2.9, wall=materials.BROWN_BRICK)


def semi_detached(x: float = 0, y: float = 0) -> tuple[Design, Design]:
    """Two houses of 6 by 8 m, 8.8 m to the ridge, whose party wall runs north through `x`."""
    west = Wing(x - 3, y, 6.0, 8.0, 5.6, 8.8, 180, materials.BROWN_BRICK, materials.RED_TILES, True, verge_m=0)
    return (west,), (replace(west, x=x + 3, turn_deg=0, roof=materials.SLATE_TILES),)


def tower(x: float = 0, y: float = 0, height_m: float = 34) -> Design:
    """12 by 10 m, with a flat roof."""
    return (Wing(x, y, 12.0, 10.0, height_m, wall=materials.CONCRETE),)


def gatehouse(x: float = 0, y: float = 0) -> Design:
    """12 by 7 m and 9 m to the ridge, with eaves of 0.6 m, an archway, and a balcony on the south side."""
    house = Wing(x, y, 12.0, 7.0, 6.4, 9.0, roof=materials.SLATE_TILES, verge_m=0.6, overhang_m=0.6)
    return (replace(house, balconies=(Balcony(along_m=3.0),), archways=(Archway(along_m=-2.5),)),)
