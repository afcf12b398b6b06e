"""The stages segment, importance and mask-pictures, on the bungalow of the street."""

import json
import shutil
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest
import shapely
from checkout import WEIGHTS

from sam_recon.formats.images.photos import read_png, write_png
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.volume import Volume
from sam_recon.spec.building.importance import ImportanceOptions, PartOptions
from sam_recon.spec.building.masks import CHECKPOINT_VARIABLE, ModelOptions, SegmentOptions
from sam_recon.spec.errors import BuildingError, InputError
from sam_recon.stages.building.importance import importance_step
from sam_recon.stages.building.segment import segment_step
from sam_recon.stages.building.shared_tiles import SharedTiles, tile_volume
from sam_recon.stages.setup.sam_setup import prompt_grids, set_up_sam
from sam_recon.store.building import Effort
from sam_recon.store.crops import read_crop_views
from sam_recon.store.masks import read_kept, read_mask_scores, read_masks, read_parts
from sam_recon.store.project import Project
from sam_recon.store.source_photos import source_photos

needs_sam = pytest.mark.skipif(not WEIGHTS.is_file(), reason="needs SAM and its test weights: run `make sam`")
SAM = ModelOptions(str(WEIGHTS), "cpu")
FEW_PARTS = PartOptions(points_per_side=4)
HOUSE, BUNGALOW = 0, 1


@pytest.fixture
def site(reconstructed, tmp_path):
    return reconstructed.copy(tmp_path)


@pytest.fixture
def building(site):
    return load(site)


@pytest.fixture(scope="module")
def segmented(reconstructed, command, tmp_path_factory):
    """With the bungalow masked by SAM, and so its embeddings stored. Copy it before changing it."""
    site = reconstructed.copy(tmp_path_factory.mktemp("segmented"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(CHECKPOINT_VARIABLE, str(WEIGHTS))
        command("segment", "--project", site.project, "--ids", site.ids[BUNGALOW], "--mask-mode", "sam")
    return site


def load(site, index=BUNGALOW):
    return Project.open(site.project).buildings([site.ids[index]])[0]


def run(step, building, threads=1):
    """In this process, which spares each test the import of torch."""
    building.begin(step.stage)
    figures = step.work(building, step.options, threads)
    building.finish(step.stage, asdict(step.options), figures, Effort())
    return figures


def masking(mode, model=SAM, parts=FEW_PARTS, **options):
    return segment_step(SegmentOptions(mask_mode=mode, **options), parts, model)


def true_mask(site, view):
    """The tower hides part of the bungalow in some photos."""
    depths = np.array([rasterize(own.mesh, view)[0] for own in site.scene.buildings])
    return np.isfinite(depths[BUNGALOW]) & (depths.argmin(axis=0) == BUNGALOW)


def mean_iou(site, building):
    photos, views = source_photos(building), read_crop_views(building)
    truths = [true_mask(site, view.relative_to(view.centre - photos[view.name].view.centre)) for view in views]
    return np.mean([(a & b).sum() / (a | b).sum() for a, b in zip(read_masks(building, views), truths) if b.any()])


def test_the_stages_are_optional_and_void_the_dense_cloud(site, command):
    before = load(site)
    views = read_crop_views(before)
    assert before.has("match-dense") and len(read_masks(before, views)) == len(views)
    before.begin("segment")
    assert read_masks(before, views) is None and read_kept(before, views) is None
    assert not before.dense_path.exists() and before.has("triangulate")

    one = ["--project", site.project, "--ids", before.id]
    command("importance", *one, "--importance", "canny", "--keep-share", 0.3, "--export-thresholded")
    after = load(site)
    for view, kept in zip(views, read_kept(after, views)):
        assert np.array_equal(read_png(after.thresholded_path / view.name).any(axis=2), kept)
        rated = read_png(after.importance_path / view.name)
        assert rated[kept].min() >= rated[~kept].max()
    assert after.report.figures["importance"]["kept_share"] == 0.3

    run(importance_step(ImportanceOptions(), FEW_PARTS, SAM), after)
    assert after.has("importance") and read_kept(after, views) is None and not after.thresholded_path.exists()


def test_a_mask_that_went_missing_is_named(building):
    views = read_crop_views(building)
    (building.masks_path / views[0].name).unlink()
    with pytest.raises(InputError, match=f"{views[0].name} is missing"):
        read_masks(building, views)


@needs_sam
def test_sam_improves_on_the_geometry_and_its_masks_can_be_drawn(site, building, segmented, command, tmp_path):
    run(masking("geometry"), building)
    projected = mean_iou(site, building)
    run(masking("relief"), building)
    carved = mean_iou(site, building)
    building = load(segmented)
    assert projected < carved < mean_iou(site, building) > 0.88

    scores = np.array([entry["score"] for entry in read_mask_scores(building).values()])
    figures = building.report.figures["segment"]
    assert figures["mask_score"] == pytest.approx(scores.mean(), abs=0.002)
    assert figures["confident_share"] == pytest.approx((scores > 0.85).mean(), abs=0.002)

    out, view = tmp_path / "pictures", read_crop_views(building)[0]
    command("mask-pictures", "--project", segmented.project, "--ids", building.id, "--out", out)
    (mask,), photo = read_masks(building, [view]), source_photos(building)[view.name]
    assert np.array_equal(read_png(out / building.id / "cutouts" / view.name).any(axis=2), mask)
    assert (read_png(out / building.id / "prompts" / view.name) == (255, 40, 40)).all(axis=2).any()
    drawn = read_png((out / view.name).with_suffix(".jpg")).astype(int)
    tinted, true = np.abs(drawn - read_png(photo.path)).max(axis=2) > 20, true_mask(site, photo.view)
    assert (tinted & true).sum() / (tinted | true).sum() > 0.75


@needs_sam
def test_every_mode_finds_the_building_from_one_embedding_per_crop(segmented, tmp_path):
    building = load(segmented.copy(tmp_path))

    def embeddings():
        return sum("scale_0" in dict(np.load(file)) for file in building.cache_path.glob("*.npz"))

    for mode in ("sam-box", "sam-point", "sam-automatic"):
        assert run(masking(mode), building)["mask_sources"]["sam"] > 8
        assert mean_iou(segmented, building) > 0.8
    parts = PartOptions(points_per_side=6, output_mode="coco_rle")
    figures = run(importance_step(ImportanceOptions(importance="blend"), parts, SAM), building)
    assert figures["kept_share"] == 0.4 and figures["parts_per_photo"] > 1
    views = read_crop_views(building)
    assert embeddings() == len(views)
    for view, mask in zip(views, read_masks(building, views)):
        assert np.array_equal(read_png(building.parts_path / view.name).any(axis=2), mask)
        records = json.loads((building.parts_path / view.name).with_suffix(".json").read_bytes())
        assert all(record["segmentation"]["size"] == list(mask.shape) for record in records)


@needs_sam
def test_each_facade_can_be_a_part(segmented, tmp_path):
    building = load(segmented.copy(tmp_path))
    options = ImportanceOptions(importance="sam-edges", keep_share=1)
    assert 1 <= run(importance_step(options, PartOptions(part_preset="facades"), SAM), building)["parts_per_photo"] <= 3
    views, volume = read_crop_views(building), building.volume
    roof = [
        view.sample(parts, volume.centre[None] + (0, 0, (volume.top - volume.bottom) / 2))[0]
        for view, parts in zip(views, read_parts(building, views))
    ]
    assert np.median(roof) == 1 and all(parts.max() > 1 for parts in read_parts(building, views[:4]))


@needs_sam
def test_masks_depend_on_neither_threads_nor_the_cache(segmented, tmp_path):
    building = load(segmented.copy(tmp_path))
    views = read_crop_views(building)
    first = read_masks(building, views)
    for file in sorted(building.cache_path.glob("*.npz"))[::4]:
        file.unlink()
    run(masking("sam", ModelOptions(str(WEIGHTS))), building, threads=3)
    assert all(map(np.array_equal, first, read_masks(building, views)))


@needs_sam
def test_masks_are_made_again_for_another_model_but_not_for_a_moved_one(tmp_path):
    moved = ModelOptions(str(shutil.copy(WEIGHTS, tmp_path / "sam_vit_h.pth")), "cpu")
    assert masking("sam", moved).options == masking("sam").options
    assert masking("sam", ModelOptions(str(WEIGHTS), sam_size="768")).options != masking("sam").options
    assert masking("sam-automatic", parts=PartOptions()).options != masking("sam-automatic").options


def test_neighbours_get_the_same_tile_whoever_asks_first(site):
    house, bungalow = load(site, HOUSE), load(site)
    tile = Volume(shapely.union_all([own.footprint for own in site.scene.buildings[:2]]).envelope, 70, 80)
    name = read_crop_views(bungalow)[0].name
    first = SharedTiles(house, tile).canvas(name).image
    assert np.array_equal(SharedTiles(bungalow, tile).canvas(name).image, first)
    assert len(list((site.project / ".cache").glob("*.npz"))) == 1
    shutil.rmtree(site.project / ".cache")
    assert np.array_equal(SharedTiles(bungalow, tile).canvas(name).image, first)


def test_a_tile_is_its_cell_and_holds_no_large_building():
    near, far = (tile_volume(Volume(shapely.box(x, 2, x + 6, 9), z, 80), 24) for x, z in ((1, 70.2), (19, 71)))
    assert near.outline == far.outline and (near.bottom, near.top) == (far.bottom, far.top)
    assert tile_volume(Volume(shapely.box(0, 0, 60, 9), 70, 80), 24) is None
    assert tile_volume(Volume(shapely.box(0, 0, 9, 9), 70, 104), 24) is None


@needs_sam
def test_masks_from_shared_tiles_lie_on_the_building(site, building, monkeypatch):
    monkeypatch.setattr("sam_recon.stages.building.segment.TILE_PX", 512)
    figures = run(masking("sam", shared_cell=12, guide_masks=False, least_agreement=0), building)
    assert figures["mask_sources"] == {"sam": 16} and mean_iou(site, building) > 0.8
    assert not building.cache_path.exists() and len(list((site.project / ".cache").glob("*.npz"))) == 2 * 16


def test_own_masks_are_taken_at_the_size_of_the_crop_or_of_the_photo(site, building, tmp_path):
    folder, views, photos = tmp_path / "own", read_crop_views(building), source_photos(building)
    for view in views[1:-1]:
        write_png(folder / building.id / view.name, true_mask(site, photos[view.name].view).astype(np.uint8))
    stripe = np.zeros((views[0].camera.height, views[0].camera.width, 3), np.uint8)
    stripe[5:9, :, 0] = 200
    write_png(folder / building.id / views[0].name, stripe)
    step = masking("files", mask_folder=str(folder))
    assert run(step, building)["mask_sources"] == {"file": len(views) - 1, "geometry": 1}
    assert np.array_equal(read_masks(building, views)[0], stripe.any(axis=2)) and mean_iou(site, building) > 0.87

    with pytest.raises(BuildingError, match="no mask for any of its crops"):
        run(step, load(site, HOUSE))
    write_png(folder / building.id / views[0].name, stripe[:10, :20])
    assert masking("files", mask_folder=str(folder)).options != step.options
    with pytest.raises(BuildingError, match="is 20 x 10 pixels"):
        run(step, building)
    (folder / building.id / views[0].name).write_text("not a picture")
    with pytest.raises(BuildingError, match="damaged"):
        run(step, building)
    with pytest.raises(InputError, match="holds no masks"):
        masking("files", mask_folder=str(folder / building.id))


@needs_sam
@pytest.mark.parametrize(("checkpoint", "message"), [(None, "needs a SAM checkpoint"), ("gone.pt", "not a file")])
def test_sam_without_a_checkpoint_says_how_to_get_one(monkeypatch, checkpoint, message):
    monkeypatch.delenv(CHECKPOINT_VARIABLE, raising=False)
    with pytest.raises(InputError, match=f"{message}.*download-checkpoint"):
        importance_step(ImportanceOptions(importance="sam-edges"), FEW_PARTS, ModelOptions(checkpoint))


@needs_sam
def test_a_folder_stands_for_its_only_checkpoint(tmp_path):
    with pytest.raises(InputError, match="holds no checkpoint"):
        set_up_sam(ModelOptions(str(tmp_path)), "--sam")
    for name in ("a.pt", "b.safetensors"):
        (tmp_path / name).symlink_to(WEIGHTS)
    with pytest.raises(InputError, match=r"several checkpoints: a\.pt, b\.safetensors"):
        set_up_sam(ModelOptions(str(tmp_path)), "--sam")
    (tmp_path / "model.safetensors").symlink_to(WEIGHTS)
    assert set_up_sam(ModelOptions(str(tmp_path)), "--sam").identity == set_up_sam(SAM, "--sam").identity


def test_without_torch_sam_is_refused_before_any_work(street, tmp_path):
    site = street.copy(tmp_path, project=False)
    script = "import sys; sys.modules['torch'] = None; from sam_recon.cli import main; sys.exit(main())"
    words = ["reconstruct", *map(str, site.site), "--mask-mode", "sam"]
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)
    assert done.returncode == 2 and "pip install '.[sam]'" in done.stderr and not site.project.exists()


def test_point_grids_are_read_and_checked(tmp_path):
    path = tmp_path / "grids.json"
    path.write_text("[[[0.5, 0.25], [1, 0]]]")
    assert prompt_grids(PartOptions(point_grids=str(path)))[0].tolist() == [[0.5, 0.25], [1, 0]]
    for content in ("[[[0.5, 2]]]", "[[0.5, 0.5]]", "[]", "[[]]", "3", "{"):
        path.write_text(content)
        with pytest.raises(InputError, match=r"grids\.json.*JSON list of 1"):
            prompt_grids(PartOptions(point_grids=str(path)))
