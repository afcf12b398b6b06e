"""reconstruct, and the stages that lead from a survey and footprints to meshes and proxies."""

from __future__ import annotations

from ..inputs import LinksOutput, Site
from ..options import CropOptions, Execution, Housekeeping, MeshOptions, ProxyOptions, TriangulateOptions
from ..parameters import Kind, Output, Stage
from ..steps import EVERY_RUN, RECONSTRUCTION, STEPS, project_step
from . import segmentation
from .matching import DenseOptions
from .polygon_models import POLYGON_LAYERS
from .presets import PRESETS, Quality
from .straightening import StraightenOptions
from .texturing import TextureOptions

_MODELS = (
    Output("meshes_layer", Kind.POLYGONS, "Meshes"),
    Output("proxies_layer", Kind.POLYGONS, "Proxies"),
    Output("ok", Kind.INTEGER, "Buildings with a mesh"),
    Output("to_review", Kind.INTEGER, "Meshes to review"),
    Output("fallback", Kind.INTEGER, "Buildings with a proxy only"),
)
_NEW_PROJECT = (Output("out", Kind.NEW_FOLDER, "Project folder"), *EVERY_RUN)

STAGES = (
    Stage(
        "reconstruct",
        "Reconstruct buildings",
        RECONSTRUCTION,
        "Makes a dense cloud, a closed mesh, a polygon model and a proxy of each building, by running every stage "
        "in order. Each building ends as ok, fallback (a proxy only) or failed, with the reason.",
        (
            Site,
            Quality,
            CropOptions,
            TriangulateOptions,
            *segmentation.RECORDS,
            DenseOptions,
            MeshOptions,
            StraightenOptions,
            TextureOptions,
            ProxyOptions,
            Housekeeping,
            Execution,
        ),
        (*_NEW_PROJECT, *_MODELS, *POLYGON_LAYERS),
        PRESETS,
    ),
    Stage(
        "link",
        "Link buildings to photos",
        STEPS,
        "Starts a project: finds each building's ground and roof height, the photos that see it, and its box in each.",
        (Site, LinksOutput, Execution),
        (*_NEW_PROJECT, Output("links", Kind.NEW_LAYER, "Links")),
    ),
    project_step(
        "crop",
        "Crop photos",
        "Chooses photos that cover every side of each building with useful baselines, and cuts an "
        "undistorted crop from each.",
        CropOptions,
    ),
    project_step(
        "triangulate",
        "Triangulate tie points",
        "Matches features between a building's crops, refines their orientation, and writes a COLMAP model.",
        TriangulateOptions,
    ),
    project_step(
        "match-dense",
        "Match dense cloud",
        "Finds a depth for every pixel of the building with PatchMatch, and fuses what the photos agree on "
        "into a coloured cloud. It also takes an undistorted COLMAP workspace in place of a project.",
        DenseOptions,
        Output("cloud", Kind.FILE, "Cloud of a COLMAP workspace"),
    ),
    project_step(
        "mesh",
        "Mesh cloud",
        "Turns each dense cloud into a closed mesh of the building alone, and says whether it needs a review.",
        MeshOptions,
    ),
    project_step(
        "proxy",
        "Build proxy",
        "Stacks each building's dominant horizontal profiles into a light, watertight solid.",
        ProxyOptions,
        *_MODELS,
    ),
)
