import json
from dataclasses import dataclass

import numpy as np
import pytest
import shapely
from checkout import WEIGHTS
from map_scenes import CRS, ORIGIN, Scene, on_map
from shapely import affinity

from sam_recon.formats.base.crs import reprojected
from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import open_layer, write_layer
from sam_recon.geometry.polygons import iou
from sam_recon.spec.building.masks import CHECKPOINT_VARIABLE
from sam_recon.spec.errors import InputError

needs_sam = pytest.mark.skipif(not WEIGHTS.is_file(), reason="needs SAM and its test weights: run `make sam`")

HOUSE = on_map(shapely.Polygon([(6, 22), (18, 22), (18, 28), (12, 28), (12, 34), (6, 34)]), 15)
PAIR = on_map(shapely.box(22, 8, 42, 17))
LEFT, RIGHT = on_map(shapely.box(22, 8, 32, 17)), on_map(shapely.box(32, 8, 42, 17))
SURFACE_MODE = ("--outline-mode", "surface", "--widest-building", 30)


@dataclass
class Drawn:
    outlines: dict
    sources: set
    warnings: str

    def assert_are(self, truths, least_iou=0.93):
        assert list(self.outlines) == list(truths)
        assert min(iou(self.outlines[id], truth) for id, truth in truths.items()) > least_iou


@pytest.fixture(scope="module")
def scene():
    made = Scene(64, 40)
    made.block(HOUSE)
    made.block(PAIR, colour=(70, 70, 90))
    made.tree(52, 28)
    return made


@pytest.fixture
def surface(scene, tmp_path):
    return "--surface-model", scene.write(tmp_path / "surface.tif", scene.z)


@pytest.fixture
def outline(scene, engine, tmp_path, monkeypatch):
    """Runs the stage, and reads its layer as reconstruct and individualize-mesh do."""
    monkeypatch.delenv(CHECKPOINT_VARIABLE, raising=False)
    scene.write(tmp_path / "photo.tif")

    def run(*words):
        done = engine("outline-buildings", "--orthophoto", tmp_path / "photo.tif", "--out", tmp_path / "o.gpkg", *words)
        found = read_footprints(done.outputs["out"], CRS, warn=lambda _: None) if done.outputs["outlines"] else []
        sources = set(open_layer(done.outputs["out"]).columns(["source"])[1]["source"])
        return Drawn({own.id: own.outline for own in found}, sources, " ".join(done.warnings))

    return run


@pytest.fixture
def layer(tmp_path):
    def write(shapes, crs=CRS, **columns):
        moved = reprojected(np.array(list(shapes.values())), CRS, crs)
        columns = {"name": list(shapes), **columns}
        write_layer(tmp_path / "in.gpkg", "in", crs, "Unknown", moved, {k: np.array(v) for k, v in columns.items()})
        return tmp_path / "in.gpkg"

    return write


@pytest.fixture
def coco(tmp_path):
    def write(content):
        (tmp_path / "results.json").write_text(json.dumps(content))
        return "--coco", tmp_path / "results.json"

    return write


def result(shape, grid, image_id="photo", score=0.9, **more):
    ring = grid.to_pixels(shapely.get_coordinates(shape)[:-1]).ravel().tolist()
    return {"image_id": image_id, "category_id": 1, "segmentation": [ring], "score": score, **more}


def test_a_surface_model_gives_outlines_without_sam(outline, surface):
    drawn = outline(*surface, *SURFACE_MODE)
    drawn.assert_are({"1": HOUSE, "2": PAIR}, 0.97)
    assert [shapely.get_num_coordinates(own) - 1 for own in drawn.outlines.values()] == [6, 4]
    assert (drawn.sources, drawn.warnings) == ({"surface"}, "")


def test_sam_is_never_replaced_silently(outline, surface, tmp_path):
    with pytest.raises(InputError, match=r"(?s)--outline-mode sam needs.*--outline-mode surface"):
        outline(*surface)
    assert not (tmp_path / "o.gpkg").exists()


def test_an_extent_takes_the_buildings_in_it_whole(outline, surface):
    x, y = ORIGIN
    outline(*surface, *SURFACE_MODE, f"--extent={x + 38},{x + 60},{y},{y + 12}").assert_are({"1": PAIR})


def test_rasters_without_a_crs_are_taken_for_metres(outline, scene, tmp_path):
    scene.write(tmp_path / "photo.tif", crs=None)
    drawn = outline("--surface-model", scene.write(tmp_path / "z.tif", scene.z, crs=None), *SURFACE_MODE)
    drawn.assert_are({"1": HOUSE, "2": PAIR})
    assert "has no CRS" in drawn.warnings


def test_bare_ground_gives_an_empty_layer_and_says_so(outline, scene, tmp_path):
    drawn = outline("--surface-model", scene.write(tmp_path / "z.tif", scene.ground), *SURFACE_MODE)
    assert drawn.outlines == {}
    assert "No building was found" in drawn.warnings


def test_prompts_keep_their_ids_and_share_a_joined_roof(outline, surface, layer):
    prompts = {
        "O'Brien 1": HOUSE.envelope.buffer(1, join_style="mitre"),
        "007": LEFT.centroid,
        "é": RIGHT.centroid,
        "lawn": on_map(shapely.Point(55, 5)),
    }
    drawn = outline("--prompts", layer(prompts, "EPSG:4326"), *surface, *SURFACE_MODE)
    drawn.assert_are({"O'Brien 1": HOUSE, "007": LEFT, "é": RIGHT})
    assert "No building was found for 1 prompt(s): lawn" in drawn.warnings


@needs_sam
def test_sam_outlines_boxes_and_points(outline, layer):
    prompts = {"box": affinity.scale(HOUSE.envelope, 1.2, 1.2), "point": PAIR.centroid}
    drawn = outline("--prompts", layer(prompts), "--checkpoint", WEIGHTS, "--device", "cpu")
    drawn.assert_are({"box": HOUSE, "point": PAIR})
    assert drawn.sources == {"sam"}


@needs_sam
def test_sam_corrects_a_rough_footprint(outline, layer):
    rough = affinity.translate(HOUSE, 0.8, -0.7)
    assert iou(rough, HOUSE) < 0.75
    outline("--prompts", layer({"a": rough}), "--checkpoint", WEIGHTS).assert_are({"a": HOUSE})


@needs_sam
def test_sam_is_prompted_by_the_surface_model(outline, surface):
    drawn = outline(*surface, "--widest-building", 30, "--checkpoint", WEIGHTS)
    drawn.assert_are({"1": HOUSE, "2": PAIR})
    assert drawn.sources == {"sam"}


def test_a_detected_layer_keeps_its_polygons_and_gets_corners_for_its_masks(outline, scene, layer):
    (stairs,) = scene.grid.traced(scene.grid.covered_by(HOUSE))
    shapes = {"mask": stairs, "drawn": PAIR, "again": PAIR.buffer(-0.5), "doubt": on_map(shapely.box(50, 2, 55, 7))}
    drawn = outline("--detections", layer(shapes, Confidence=[0.9, 0.9, 0.8, 0.2]))
    drawn.assert_are({"mask": HOUSE, "drawn": PAIR}, 0.97)
    assert shapely.get_num_coordinates(drawn.outlines["mask"]) == 7
    assert drawn.outlines["drawn"].equals(PAIR)
    assert "again" in drawn.warnings
    assert "1 detection(s) score under" in drawn.warnings


@pytest.mark.parametrize("overlap_px", [0, 40, 130])
def test_coco_results_on_tiles_give_each_building_once(outline, scene, coco, tmp_path, overlap_px):
    (tmp_path / "tiles").mkdir()
    results = []
    for left in (0, 240 - overlap_px):
        for top in (0, 200 - overlap_px):
            width, height = 512 - left if left else 240, 320 - top if top else 200
            tile, transform = scene.grid.part(left, top, width, height), scene.transform(left, top)
            pixels = scene.image[top : top + height, left : left + width]
            scene.write(tmp_path / "tiles" / f"{left}_{top}.tif", pixels, transform=transform)
            pieces = shapely.intersection([HOUSE, PAIR], tile.outline.buffer(-0.1))
            results += [result(piece, tile, f"{left}_{top}") for piece in pieces if piece.area > 1]
    assert len(results) >= 5
    outline(*coco(results), "--coco-tiles", tmp_path / "tiles").assert_are({"1": HOUSE, "2": PAIR}, 0.97)
    with pytest.raises(InputError, match="--coco-tiles"):
        outline(*coco(results))


def test_a_coco_data_set_on_a_reduced_copy_is_scaled_and_filtered(outline, scene, coco):
    half = type(scene.grid)(scene.grid.x, scene.grid.y, 0.25, 256, 160)
    content = {
        "images": [{"id": 1, "file_name": "photo.jpg", "width": 256, "height": 160}],
        "categories": [{"id": 1, "name": "Building"}, {"id": 2, "name": "pool"}],
        "annotations": [result(HOUSE, half, 1, id=41), result(PAIR, half, 1, id=42, category_id=2)],
    }
    outline(*coco(content), "--categories", "building").assert_are({"41": HOUSE}, 0.999)
    content["images"][0]["width"] = 160
    with pytest.raises(InputError, match="160 x 160 pixels"):
        outline(*coco(content))


def test_a_users_layer_of_buildings_is_not_replaced(outline, surface, tmp_path):
    write_layer(tmp_path / "o.gpkg", "Buildings", CRS, "Polygon", [HOUSE], {"owner": np.array(["me"])})
    with pytest.raises(InputError, match="would be lost"):
        outline(*surface, *SURFACE_MODE)
    assert open_layer(str(tmp_path / "o.gpkg")).fields == ("owner",)


def test_bad_input_is_refused_with_its_cause(outline, surface, layer, tmp_path):
    far = layer({"a": affinity.translate(HOUSE, 900)})
    for words, cause in (
        ((), "Say where the buildings are"),
        (("--prompts", far, "--detections", far), "Give one of them"),
        (("--prompts", far), "Nothing of .* lies in"),
        (("--prompts", far, "--out", far), "also an input"),
        (("--prompts", far, "--id-field", "nr"), "no field 'nr'"),
        ((*surface, "--extent", "1,2,3,4"), "lies outside"),
    ):
        with pytest.raises(InputError, match=cause):
            outline(*words)
    with pytest.raises(InputError, match="Give --surface-model"):
        outline("--prompts", layer({"a": HOUSE}), *SURFACE_MODE)


def test_outlines_are_replaced_until_the_user_adds_a_field(outline, layer, tmp_path):
    words = "--detections", layer({"a": HOUSE})
    outline(*words)
    outline(*words)
    names = (*open_layer(str(tmp_path / "o.gpkg")).fields, "owner")
    write_layer(tmp_path / "o.gpkg", "buildings", CRS, "Polygon", [HOUSE], dict.fromkeys(names, np.array(["me"])))
    with pytest.raises(InputError, match="would be lost"):
        outline(*words)


def test_a_tile_is_not_stretched_over_the_photo_because_the_others_are_empty(outline, scene, coco, tmp_path):
    images = [{"id": 1, "file_name": "images/8f2a11bc-a.png"}, {"id": 2, "file_name": "images/0c11d2ee-b.png"}]
    words = coco({"images": images, "annotations": [result(HOUSE, scene.grid, 1)]})
    with pytest.raises(InputError, match="--coco-tiles"):
        outline(*words)
    (tmp_path / "tiles").mkdir()
    scene.write(tmp_path / "tiles" / "a.tif")
    outline(*words, "--coco-tiles", tmp_path / "tiles").assert_are({"1": HOUSE})


def test_points_named_prompts_go_before_the_polygons_of_their_file(outline, surface, layer):
    path = layer({"parcel": PAIR})
    write_layer(path, "trees", CRS, "Point", [HOUSE.centroid], {})
    assert "from layer 'in'" in outline("--prompts", path, *surface, *SURFACE_MODE).warnings
    write_layer(path, "Prompts", CRS, "Point", [HOUSE.point_on_surface()], {"name": np.array(["a"])})
    outline("--prompts", path, *surface, *SURFACE_MODE).assert_are({"a": HOUSE})


def test_geojson_in_map_coordinates_is_laid_on_the_photo_and_its_id_field_can_be_named(outline, tmp_path):
    features = [
        {"type": "Feature", "properties": {"nr": nr, "building_id": 1}, "geometry": shape.__geo_interface__}
        for nr, shape in (("a", HOUSE), ("b", PAIR))
    ]
    (path := tmp_path / "d.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    drawn = outline("--detections", path, "--id-field", "nr")
    drawn.assert_are({"a": HOUSE, "b": PAIR})
    assert "claims degrees" in drawn.warnings
    assert "'building_id'" in outline("--detections", path).warnings


def test_features_without_a_geometry_or_off_the_photo_are_reported(outline, layer):
    drawn = outline("--detections", layer({"a": HOUSE, "lost": None, "far": affinity.translate(PAIR, 900)}))
    drawn.assert_are({"a": HOUSE})
    assert "left out: lost" in drawn.warnings and "1 feature(s) lie outside" in drawn.warnings


def test_features_without_a_geometry_are_reported_of_a_large_layer_too(outline, layer):
    path = layer({"a": HOUSE, "lost": None, "hollow": shapely.Polygon()}, remark=["x" * (1 << 20)] * 3)
    drawn = outline("--detections", path)
    drawn.assert_are({"a": HOUSE})
    assert "left out: lost, hollow" in drawn.warnings
