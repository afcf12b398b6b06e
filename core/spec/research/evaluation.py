"""The stages that measure results."""

from __future__ import annotations

from ..building.importance import PartOptions
from ..building.masks import ModelOptions
from ..options import MeshOptions, Parallelism
from ..parameters import Kind, Output, Stage
from .comparison import AlignmentOptions, ComparedMeshes, ComparisonOptions, FeatureInput
from .sweep import Grid, MapOptions, MatchOptions, SweepOutput, SweptProject

EVALUATION = "Evaluation"

STAGES = (
    Stage(
        "compare-meshes",
        "Compare meshes",
        EVALUATION,
        "Measures how far a mesh lies from a reference, after aligning it if you ask, and colours it by its error.",
        (ComparedMeshes, ComparisonOptions, AlignmentOptions),
        (
            Output("out", Kind.NEW_FILE, "Mesh coloured by error"),
            Output("figures", Kind.NEW_FILE, "Figures"),
            Output("mean_m", Kind.NUMBER, "Mean distance"),
            Output("median_m", Kind.NUMBER, "Median distance"),
            Output("hausdorff_m", Kind.NUMBER, "Hausdorff distance"),
            Output("precision", Kind.NUMBER, "Precision"),
            Output("recall", Kind.NUMBER, "Recall"),
            Output("f1", Kind.NUMBER, "F1"),
            Output("error_90_m", Kind.NUMBER, "Error at 90%"),
            Output("error_95_m", Kind.NUMBER, "Error at 95%"),
            Output("completeness", Kind.NUMBER, "Completeness"),
        ),
    ),
    Stage(
        "point-features",
        "Point features",
        EVALUATION,
        "Adds curvature, curvature entropy, an edge index and a density index to every point of a cloud.",
        (FeatureInput,),
        (Output("out", Kind.NEW_FILE, "Cloud with features"), Output("points", Kind.INTEGER, "Points")),
    ),
    Stage(
        "sweep",
        "Sweep settings",
        EVALUATION,
        "Matches and meshes a project's buildings again with other importance methods and Poisson settings, "
        "and compares each run with the unmasked one. The project is not changed.",
        (
            SweptProject,
            SweepOutput,
            Grid,
            ComparisonOptions,
            MapOptions,
            PartOptions,
            ModelOptions,
            MatchOptions,
            MeshOptions,
            Parallelism,
        ),
        (
            Output("out", Kind.NEW_FILE, "Table"),
            Output("report", Kind.NEW_FILE, "Report"),
            Output("sweep_layer", Kind.POLYGONS, "Sweep"),
            Output("runs", Kind.INTEGER, "Runs"),
            Output("failed", Kind.INTEGER, "Runs that failed"),
        ),
    ),
)
