"""outline-buildings: prompted on a real orthophoto, and without prompts on the mesh of oblique-block."""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np
import rasterio
import shapely
from block_mesh import block_rasters, true_groups
from datasets import SHARED, WORK, children_cpu, engine, print_table, use_test_weights
from shapely import affinity

from sam_recon.formats.grids.map_raster import open_map
from sam_recon.formats.vector.layers import open_layer, write_layer
from sam_recon.geometry.polygons import iou

_KAMPALA = SHARED / "data" / "orthophoto"
_CRS = "EPSG:3857"
_FOUND_IOU = 0.5
_REPEATS = 7


def prompted() -> None:
    """Every outline for the loose boxes, and every fourth for the other prompts."""
    if not _KAMPALA.is_dir():
        sys.exit(f"This benchmark needs the data set {_KAMPALA}.")
    use_test_weights()
    layer = open_layer(str(_KAMPALA / "outlines.geojson"))
    truths = shapely.make_valid(layer.geometries(layer.columns([])[0], _CRS, print), method="structure")
    with open_map(str(_KAMPALA / "ortho.tif")) as photo:
        seen = photo.to_own(np.array([photo.outline]))[0]
    rng = np.random.default_rng(0)

    def rough(truth: shapely.Geometry) -> shapely.Geometry:
        way = rng.uniform(0, 2 * np.pi)
        return affinity.translate(affinity.rotate(truth.simplify(0.7), rng.uniform(-4, 4)), np.cos(way), np.sin(way))

    def loose(share: float) -> Callable[[shapely.Geometry], shapely.Geometry]:
        return lambda truth: affinity.scale(truth.envelope, 1 + 2 * share, 1 + 2 * share)

    cases = (
        ("box, 10% wider on each side", 1, loose(0.1), ()),
        ("box, 5% wider on each side", 4, loose(0.05), ()),
        ("exact box", 4, loose(0), ()),
        ("exact box, `--box-slack 0`", 4, loose(0), ("--box-slack", 0)),
        ("one point", 4, lambda truth: shapely.maximum_inscribed_circle(truth & seen).interpolate(0), ()),
        ("footprint, 1 m off and turned up to 4°", 4, rough, ()),
    )
    rows = []
    for name, step, prompt, words in cases:
        chosen, prompts = truths[::step], WORK / "prompts.gpkg"
        ids = np.arange(len(chosen)).astype(str)
        write_layer(prompts, "prompts", _CRS, "Unknown", [prompt(truth) for truth in chosen], {"id": ids})
        found, seconds = _outlines("--orthophoto", _KAMPALA / "ortho.tif", "--prompts", prompts, *words)
        outlines = [found.get(id, shapely.Polygon()) for id in ids]
        whole, inside = (np.mean(list(map(iou, outlines, own))) for own in (chosen, shapely.intersection(chosen, seen)))
        rows.append([name, len(chosen), whole, inside, f"{_corners(outlines)} / {_corners(chosen)}", round(seconds)])
    header = ["prompt", "buildings", "mean IoU", "within the photo", "corners / reference", "CPU-s"]
    print_table("Outlines from prompts", header, rows)


def unprompted() -> None:
    use_test_weights()
    photo, heights = block_rasters()
    groups, rows = true_groups(), []
    for mode in ("sam", "surface"):
        found, seconds = _outlines("--orthophoto", photo, "--surface-model", heights, "--outline-mode", mode)
        best = np.array([max((iou(own, group) for own in found.values()), default=0) for group in groups])
        others = sum(all(iou(own, group) < _FOUND_IOU for group in groups) for own in found.values())
        count = f"{(best >= _FOUND_IOU).sum()} of {len(groups)}"
        rows.append([f"`{mode}`", count, others, best.mean(), best.min(), round(seconds)])
    print_table("Outlines without prompts", ["mode", "found", "other outlines", "mean IoU", "least IoU", "CPU-s"], rows)


def mosaic() -> None:
    """The block's rasters repeated, over the seams of four tiles."""
    paths = [WORK / "mosaic.tif", WORK / "mosaic_surface.tif"]
    for source, path in zip(block_rasters(), paths):
        with rasterio.open(source) as block:
            pixels = np.tile(block.read(), (1, _REPEATS, _REPEATS))
            with rasterio.open(
                path, "w", **{**block.profile, "height": pixels.shape[1], "width": pixels.shape[2]}
            ) as out:
                out.colorinterp = block.colorinterp
                out.write(pixels)
    before, words = children_cpu(), ("--orthophoto", paths[0], "--surface-model", paths[1], "--outline-mode", "surface")
    usage = engine("outline-buildings", *words, "--out", WORK / "outlines.gpkg")
    count = len(open_layer(str(WORK / "outlines.gpkg")).columns([])[0])
    row = [f"{pixels.shape[2]} x {pixels.shape[1]}", _REPEATS**2, count, round(children_cpu() - before), usage.peak_gb]
    print_table("Outlines on a mosaic", ["pixels", "blocks", "outlines", "CPU-s", "GB"], [row])


def outlines() -> None:
    prompted()
    unprompted()
    mosaic()


def _outlines(*words: object) -> tuple[dict[str, shapely.Geometry], float]:
    before = children_cpu()
    engine("outline-buildings", *words, "--out", WORK / "outlines.gpkg")
    layer = open_layer(str(WORK / "outlines.gpkg"))
    fids, columns = layer.columns(["id"])
    return dict(zip(columns["id"], layer.shapes(fids))), children_cpu() - before


def _corners(shapes: object) -> int:
    return int((shapely.get_num_coordinates(shapely.get_rings(shapely.get_parts(shapes))) - 1).sum())
