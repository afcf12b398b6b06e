import shutil
from dataclasses import replace

import numpy as np
import PIL.Image
import pycolmap
import pyogrio
import pyproj
import pytest
import shapely

from sam_recon.cli import main
from sam_recon.formats.poses.opt import write_opt
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.cameras.survey import Footprint
from sam_recon.methods.views.level import ground_outline
from sam_recon.methods.views.pose_checks import check_ground_heights
from sam_recon.spec.catalogue import STAGES
from sam_recon.spec.errors import InputError
from sam_recon.spec.events import Message
from sam_recon.spec.survey.delivery import Delivery, TableOptions
from sam_recon.stages.survey.import_survey import import_survey
from sam_recon.stages.survey.photo_layers import layer_destination, write_photos
from sam_recon.store.surveys.survey import read_survey

RD = "EPSG:28992"


@pytest.fixture
def folder(flat_delivery, tmp_path):
    return shutil.copytree(flat_delivery.folder, tmp_path / "vlucht é")


def photo(folder, index):
    return folder / "images" / "Fwd" / f"strip.1_{index}.jpg"


def run(folder, orientation="block.opt", images="images", crs=RD, flight_plan=None):
    """The outputs, the survey and the warnings."""
    events, out = [], folder / "survey.gpkg"
    delivery = Delivery(str(folder / orientation), str(folder / images), str(out), crs, flight_plan)
    outputs = import_survey(delivery, TableOptions(), events.append)
    return outputs, read_survey(out), [e.text for e in events if isinstance(e, Message) and e.warning]


def outlines(folder):
    return shapely.from_wkb(pyogrio.raw.read(folder / "survey.gpkg", layer="flightplans")[2])


def test_a_clean_delivery_imports_without_a_warning(folder, flat_delivery):
    outputs, survey, warnings = run(folder)
    assert set(outputs) == {output.name for output in STAGES["import-survey"].outputs}
    assert (outputs["photos"], warnings) == (4, [])
    assert outputs["photo_footprints"] == f"{folder / 'survey.gpkg'}|layername=flightplans"
    assert [own.path for own in survey.photos] == [photo(folder, index) for index in range(4)]
    assert [own.ground_z for own in survey.photos] == pytest.approx([flat_delivery.ground_z] * 4, abs=1)
    assert all(outline.contains(shapely.Point(155_000, 463_000)) for outline in outlines(folder))


def test_unusable_photos_are_kept_and_reported_once_per_cause(folder):
    photo(folder, 0).unlink()
    photo(folder, 1).unlink()
    PIL.Image.new("L", (240, 320)).save(photo(folder, 2))
    outputs, survey, warnings = run(folder)
    assert [own.path is not None for own in survey.photos] == [False, False, False, True]
    assert outputs["photos"] == 1 and survey.photos[3].ground_z is None
    missing, wrong_size, no_level = warnings
    assert "Missing: 2 of 4 photos (strip.1_0, strip.1_1)" in missing
    assert "strip.1_2" in wrong_size and "swapped" in wrong_size
    assert "level of the ground was not found" in no_level


def test_a_copy_is_ambiguous_a_thumbnail_is_not_and_a_truncated_photo_is_named(folder):
    shutil.copy(photo(folder, 0), folder / "images")
    PIL.Image.new("L", (32, 24)).save(folder / "images" / "strip.1_1.jpg")
    photo(folder, 3).write_bytes(photo(folder, 3).read_bytes()[:3000])
    _, survey, (ambiguous, unreadable) = run(folder)
    assert [own.path for own in survey.photos] == [None, photo(folder, 1), photo(folder, 2), None]
    assert str(photo(folder, 0)) in ambiguous and "strip.1_3.jpg is truncated" in unreadable


def test_a_failed_import_leaves_the_earlier_survey(folder):
    run(folder)
    before = (folder / "survey.gpkg").read_bytes()
    shutil.rmtree(folder / "images" / "Fwd")
    with pytest.raises(InputError, match=r"No photo can be used\. Missing: 4 of 4"):
        run(folder)
    assert (folder / "survey.gpkg").read_bytes() == before


def test_a_flight_plan_gives_outlines_and_the_level_of_blank_photos(folder, flat_delivery):
    for index in range(4):
        PIL.Image.new("L", (320, 240)).save(photo(folder, index))
    views = [own.view for own in flat_delivery.photos[:3]]
    drawn = [ground_outline(view, 40) for view in views]
    columns = {"strip": np.ones(3), "foto": np.array([f"{view.name.upper()}.tif" for view in views])}
    write_layer(folder / "plan.gpkg", "plan", RD, "Polygon", drawn, columns)
    _, survey, (lacking,) = run(folder, flight_plan=str(folder / "plan.gpkg"))
    assert "no polygon for strip.1_3" in lacking
    assert [own.ground_z for own in survey.photos] == pytest.approx([40] * 4, abs=0.1)
    assert shapely.equals(outlines(folder)[:3], drawn).all() and outlines(folder)[3].area > 0


def test_another_deliverys_flight_plan_is_refused(folder):
    write_layer(folder / "plan.gpkg", "plan", RD, "Polygon", [shapely.box(0, 0, 1, 1)], {"foto": np.array(["x"])})
    with pytest.raises(InputError, match=r"No field of the flight plan.*foto"):
        run(folder, flight_plan=str(folder / "plan.gpkg"))


def test_cameras_that_look_up_are_refused(folder, flat_delivery):
    flip = np.diag([1, -1, -1])
    photos = [replace(own, view=replace(own.view, rotation=flip @ own.view.rotation)) for own in flat_delivery.photos]
    write_opt(folder / "block.opt", photos, 0.01)
    with pytest.raises(InputError, match="4 of 4 cameras look up"):
        run(folder)


def test_a_wrong_crs_ends_the_command_with_one_message(folder, capsys):
    arguments = [
        f"--orientation={folder}",
        f"--images={folder}",
        "--crs=EPSG:25831",
        f"--out={folder}/s.gpkg",
    ]
    assert main(["import-survey", *arguments]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert "outside the area of EPSG:25831" in message


def test_the_oblique_block_matches_its_flight_plan(shared_data, tmp_path):
    block = shared_data / "oblique-block"
    _, survey, warnings = run(tmp_path, block / "block.opt", block / "images")
    assert warnings == []
    assert [own.ground_z for own in survey.photos] == pytest.approx([32] * 52, abs=3)
    computed = outlines(tmp_path)
    run(tmp_path, block / "block.opt", block / "images", flight_plan=str(block / "flightplan.shp"))
    assert shapely.hausdorff_distance(computed, outlines(tmp_path)).max() < 5


@pytest.mark.parametrize("with_points", [True, False])
def test_the_farm_lies_at_seventy_metres(shared_data, tmp_path, with_points):
    model = pycolmap.Reconstruction(shared_data / "farm-photos" / "colmap")
    if not with_points:
        model.delete_all_points2D_and_points3D()
    model.write(tmp_path)
    _, survey, warnings = run(tmp_path, ".", shared_data / "farm-photos" / "images", "EPSG:2180")
    assert warnings == []
    assert [own.ground_z for own in survey.photos] == pytest.approx([70] * 28, abs=3)


def test_a_table_takes_its_camera_size_from_the_photos(folder, flat_delivery):
    lines = (folder / "block.opt").read_text(encoding="utf-8").splitlines()
    (folder / "eo.txt").write_text("\n".join(lines[3:]))
    flags = ["--columns=image x y z omega phi kappa camera", "--focal-length=5", "--pixel-size=10", "--ppx=0.01"]
    places = [f"--orientation={folder / 'eo.txt'}", f"--images={folder}", f"--out={folder}/s.gpkg", f"--crs={RD}"]
    assert main(["import-survey", *places, *flags, "--ppy=0.02", "--height-offset=-43"]) == 0
    first = read_survey(folder / "s.gpkg").photos[0]
    assert first.view.camera.params == pytest.approx(flat_delivery.photos[0].view.camera.params)
    assert first.ground_z == pytest.approx(flat_delivery.ground_z - 43, abs=1)


def test_a_stray_camera_and_one_under_the_ground_are_named(folder, flat_delivery):
    photos = list(flat_delivery.photos)
    for index, factors in ((0, (0, 0, 1)), (3, (1, 1, 0))):
        photos[index] = replace(
            photos[index], view=replace(photos[index].view, centre=photos[index].view.centre * factors)
        )
    write_opt(folder / "block.opt", photos, 0.01)
    stray, sunken = run(folder)[2]
    assert "from the rest: strip.1_0" in stray and "under the ground: strip.1_3" in sunken


def test_ground_heights_on_another_datum_are_reported(flat_delivery):
    def check(ground_z):
        notes = []
        house = Footprint("a", shapely.Point(155_000, 463_000).buffer(5), ground_z)
        check_ground_heights([house], flat_delivery.photos, notes.append)
        return notes

    assert check(72) == []
    assert "43 m below the ground that the photos show" in check(27)[0]
    with pytest.raises(InputError, match=r"30 m under the buildings' ground.*--height-offset"):
        check(200)


def test_in_another_crs_the_ground_keeps_its_pixels(folder, flat_delivery):
    """The two grids differ by 3 degrees and by 5 cm in 100 m."""
    (folder / "block.prj").write_text(pyproj.CRS(RD).to_wkt("WKT1_ESRI"))
    _, survey, (converted, *_) = run(folder, crs="EPSG:25832")
    assert "converted to EPSG:25832" in converted
    ground = np.array([[154_980.0, 462_990, flat_delivery.ground_z], [155_020, 463_020, flat_delivery.ground_z]])
    x, y = pyproj.Transformer.from_crs(RD, 25832, always_xy=True).transform(*ground.T[:2])
    moved = np.column_stack([x, y, ground[:, 2]])
    for photo, delivered in zip(survey.photos, flat_delivery.photos):
        assert photo.view.project(moved) == pytest.approx(delivered.view.project(ground), abs=0.005)


def test_the_survey_keeps_its_vertical_crs_unless_its_heights_are_moved(folder):
    (folder / "block.prj").write_text("EPSG:7415")
    assert run(folder)[1].vertical_crs == "EPSG:5709"
    delivery = Delivery(str(folder / "block.opt"), str(folder / "images"), str(folder / "s.gpkg"), RD, height_offset=43)
    import_survey(delivery, TableOptions(), lambda _: None)
    assert read_survey(folder / "s.gpkg").vertical_crs is None


def test_photos_look_the_other_way_on_a_map_that_counts_west_and_south(flat_delivery, tmp_path):
    found = []
    for crs in (RD, "EPSG:2048"):
        write_photos(tmp_path / "photos.gpkg", crs, flat_delivery.photos, [None] * len(flat_delivery.photos))
        found.append(pyogrio.raw.read(tmp_path / "photos.gpkg", columns=["azimuth"])[3][0])
    assert found[1] == pytest.approx((found[0] + 180) % 360)


def test_a_layer_of_the_users_is_not_replaced_by_photo_footprints(flat_delivery, tmp_path):
    write_photos(ours := tmp_path / "a.gpkg", RD, flat_delivery.photos[:1], [None])
    assert layer_destination(str(ours), [], "photo_footprints") == ours
    write_layer(ours, "photo_footprints", RD, "MultiPolygon", [None], {"mine": np.array([1])})
    with pytest.raises(InputError, match="other fields"):
        layer_destination(str(ours), [], "photo_footprints")
