"""The stage that makes polygon models."""

from __future__ import annotations

from ..inputs import ProjectInput
from ..options import Execution
from ..parameters import Kind, Output, Stage
from ..steps import EVERY_RUN, STEPS

POLYGON_LAYERS = (
    Output("roof_planes_layer", Kind.POLYGONS, "Roof planes"),
    Output("polygon_models_layer", Kind.POLYGONS, "Polygon models"),
    Output("walls_layer", Kind.POLYGONS, "Walls"),
)


STAGES = (
    Stage(
        "polygonize",
        "Build polygon models",
        STEPS,
        "Turns each mesh into valid solids of a few flat polygons, at LoD1.2, 1.3, 2.2 and 2.3, and measures their "
        "roofs and walls.",
        (ProjectInput, Execution),
        (*EVERY_RUN, *POLYGON_LAYERS),
    ),
)
