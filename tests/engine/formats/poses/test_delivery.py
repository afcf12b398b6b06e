"""Every orientation format, written here from its published definition, must show a point at the same pixel."""

import json
import zipfile

import numpy as np
import pytest
from deliveries import (
    FORMATS,
    MAIN_FORMATS,
    ORIGIN,
    PINHOLE_FORMATS,
    SIZE,
    UTM,
    Block,
    bentley,
    camera_table,
    metashape,
    metashape_calibration,
    opensfm_camera,
    table,
    tags,
    words,
)
from pyproj import Transformer
from scipy.spatial.transform import Rotation

from sam_recon.formats.base import limits
from sam_recon.formats.poses.delivery import read_orientation
from sam_recon.formats.poses.map_frame import on_the_map
from sam_recon.spec.errors import InputError
from sam_recon.spec.survey.delivery import TableOptions

PLAIN = Block.drawn(0, distorted=False)


def saved(folder, files, encoding="utf-8"):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content.encode(encoding))
    return folder


def read(path, crs=UTM, notes=None, **options):
    warn = ([] if notes is None else notes).append
    orientation = read_orientation(path, TableOptions(**options), lambda names: [SIZE] * len(names), warn)
    return on_the_map(orientation, crs, path, warn)[0]


@pytest.mark.parametrize("name", FORMATS)
def test_any_block_reads_back(tmp_path, name):
    stated = None if name in ("IGN", ".opt with .xyz") else UTM
    for seed in range(2):
        block = Block.drawn(seed, distorted=name not in PINHOLE_FORMATS)
        orientation = read(saved(tmp_path, FORMATS[name](block)), None if stated else UTM)
        assert orientation.crs == UTM
        block.assert_read_as(orientation, tolerance_px=0.02)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", MAIN_FORMATS)
def test_every_format_reads_as_windows_saves_it(tmp_path, name, encoding):
    files = {file: "\r\n" + content.replace("\n", "\r\n") for file, content in FORMATS[name](PLAIN).items()}
    PLAIN.assert_read_as(read(saved(tmp_path / "vlucht é", {**files, "notes.txt": "x y z"}, encoding)), 0.02)


@pytest.mark.parametrize("name", MAIN_FORMATS)
def test_random_damage_gives_sound_poses_or_an_input_error(tmp_path, name):
    rng, files, refused = np.random.default_rng(1), FORMATS[name](PLAIN), 0
    scraps = ["", "null", "1e999", "nan", "-", "0", "[]", "{}", '"', "<", "\n", " ", "9" * 30, "\0"]
    for _ in range(60):
        file = list(files)[rng.integers(len(files))]
        start, content = rng.integers(len(files[file])), files[file]
        end = start + rng.choice([1, 1, 5, 20, len(content)])
        saved(tmp_path, {**files, file: content[:start] + rng.choice(scraps) + content[end:]})
        try:
            photos = read_orientation(tmp_path, warn=lambda _: None).photos
        except InputError:
            refused += 1
        else:
            assert all(np.isfinite([*own.view.centre, *own.view.camera.params]).all() for own in photos)
    assert refused > 10


def test_a_file_is_told_by_its_content_not_its_name(tmp_path):
    for name in ("Metashape", "OpenDroneMap", "Bentley"):
        (content,) = FORMATS[name](PLAIN).values()
        PLAIN.assert_read_as(read(saved(tmp_path, {"export.dat": content}) / "export.dat"), 0.02)
    with zipfile.ZipFile(tmp_path / "block.xmlz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("block.xml", content)
    PLAIN.assert_read_as(read(tmp_path / "block.xmlz"))
    saved(tmp_path, {"images.txt": table(PLAIN), "cameras.txt": camera_table(PLAIN)})
    PLAIN.assert_read_as(read(tmp_path / "images.txt", camera=str(tmp_path / "cameras.txt")))


def test_metashape_is_earth_centred_on_its_own_datum(tmp_path):
    """RD New's ellipsoid is 700 m from WGS 84's."""
    shift = np.array([155_000, 463_000, 0]) - ORIGIN
    unproject = Transformer.from_pipeline(
        "+proj=pipeline +step +inv +proj=sterea +lat_0=52.1561605555556 +lon_0=5.38763888888889 +k=0.9999079 "
        "+x_0=155000 +y_0=463000 +ellps=bessel +step +proj=cart +ellps=bessel"
    ).transform
    files, notes = metashape(PLAIN, "EPSG:7415", lambda points: np.column_stack(unproject(*(points + shift).T))), []
    orientation = read(saved(tmp_path, files), None, notes)
    assert orientation.crs == "EPSG:28992"
    assert [own.view.centre for own in orientation.photos] == pytest.approx(PLAIN.centres + shift, abs=1e-3)
    assert orientation.map_scale == pytest.approx(0.9999079, abs=2e-5)
    assert "above the ellipsoid" in notes[0]


def test_a_crs_in_feet_becomes_metres(tmp_path):
    feet = "+proj=utm +zone=31 +datum=WGS84 +units=us-ft"
    PLAIN.assert_read_as(read(saved(tmp_path, bentley(PLAIN, feet, lambda points: points * 3937 / 1200)), None))


def test_a_map_that_stretches_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"EPSG:3857.*distorts"):
        read(saved(tmp_path, bentley(PLAIN)), "EPSG:3857")


def test_lens_terms_that_colmap_lacks_are_fitted(tmp_path):
    (content,), notes = metashape(PLAIN).values(), []
    saved(tmp_path, {"a.xml": content.replace("<k1>", "<k4>0.02</k4><k1>")})
    camera = read(tmp_path, notes=notes).photos[0].view.camera
    x = 1900 / PLAIN.focal
    expected = PLAIN.principal + np.array([1900 * (1 + 0.02 * x**8), 0])
    assert camera.project(np.array([[x, 0, 1]]))[0] == pytest.approx(expected, abs=0.1)
    saved(tmp_path, {"a.xml": content.replace("<k1>", "<b2>4</b2><k1>")})
    read(tmp_path, notes=notes)
    assert sum("approximated" in note for note in notes) == 1


@pytest.mark.parametrize(
    ("header", "per_degree", "options"),
    [
        ("Filename Easting(m) Northing(m) Height(m) Omega° Phi° Kappa°", 1, {}),
        ("# Cameras (3)\n# PhotoID, X, Y, Z, Omega, Phi, Kappa", 1, {}),
        ("'image' 'x' 'y' 'z' 'omega_rad' 'phi_rad' 'kappa_rad'", np.pi / 180, {}),
        ("Block 7, angles in gon\n\nname x y z omega phi kappa\nStrip 12", 10 / 9, {}),
        ("name x y z omega phi kappa", 10 / 9, {"angle_unit": "gon"}),
        ("# from yaw, pitch and roll\nname x y z omega phi kappa", np.pi / 180, {"angle_unit": "radians"}),
        ("Name E N H Omega Phi Kappa\n[m] [m] [m] [grad] [grad] [grad]", 10 / 9, {}),
        ("Bild X Y Z Omega[Grad] Phi[Grad] Kappa[Grad]", 1, {"angle_unit": "degrees"}),
        ("Block 7", 1, {"columns": "image,x,y,z,omega,phi,kappa"}),
    ],
)
def test_a_table_with_camera_parameters(tmp_path, header, per_degree, options):
    saved(tmp_path, {"eo.txt": table(PLAIN, header, per_degree) + "Total 1 2 3 4 5 6\n"})
    ppx, ppy = PLAIN.offset * (0.004, -0.004)
    lens = {"focal_length": PLAIN.focal * 0.004, "pixel_size": 4, "ppx": ppx, "ppy": ppy}
    PLAIN.assert_read_as(read(tmp_path / "eo.txt", **lens, **options))


@pytest.mark.parametrize(
    "camera",
    [
        lambda block: json.dumps(opensfm_camera(block)),
        lambda block: tags(
            calibration=tags(projection="frame", width=4000, height=3000) + metashape_calibration(block)
        ),
    ],
)
def test_a_table_with_a_camera_file(tmp_path, camera):
    block = Block.drawn(1, distorted=True)
    saved(tmp_path, {"eo.txt": table(block), "lens": camera(block)})
    block.assert_read_as(read(tmp_path / "eo.txt", camera=str(tmp_path / "lens")))


def test_estimated_values_go_before_measured_ones(tmp_path):
    header = "#Label,X,Y,Z,Omega,Phi,Kappa,X_est,Y_est,Z_est,Omega_est,Phi_est,Kappa_est\n"
    rows = (
        f"{n},1,2,3,4,5,6,{words(*own, between=',')}\n" for n, *own in zip(PLAIN.names, PLAIN.centres, PLAIN.angles)
    )
    PLAIN.assert_read_as(read(saved(tmp_path, {"eo.csv": camera_table(PLAIN) + header + "".join(rows)})))


@pytest.mark.parametrize(
    ("header", "per_degree", "options", "cause"),
    [
        ("name x y z yaw pitch roll", 1, {}, "line 1: the angles are yaw, pitch and roll"),
        ("# name lat lon alt Roll Pitch Heading", 1, {"columns": "image x y z omega phi kappa"}, "yaw, pitch and roll"),
        ("", 1, {}, "line 2: these values have no header.*--columns"),
        ("", 1, {"columns": "image x y z omega"}, "--columns is"),
        ("name x y z omega phi kappa", np.pi / 180, {}, "small enough for radians.*--angle-unit"),
        ("name x y z omega phi kappa", 390 / np.abs(PLAIN.angles).max(), {}, "gon rather than degrees"),
        ("name x y z omega[deg] phi[deg] kappa[deg]", 1, {"angle_unit": "gon"}, "in deg, but --angle-unit is gon"),
        ("name x_ft y_ft z_ft omega phi kappa", 1, {}, "X is in 'ft'"),
        ("name lat lon z omega phi kappa", 1, {}, "no column X"),
        ("name x y z omega phi kappa", 1, {}, "no calibration.*--camera, or --focal-length and --pixel-size"),
        ("name x y z omega phi kappa", 1, {"focal_length": 50}, "both --focal-length and --pixel-size"),
        ("name x y z omega phi kappa", 1, {"focal_length": 9000, "pixel_size": 4}, "not a real camera"),
    ],
)
def test_a_doubtful_table_names_its_cause(tmp_path, header, per_degree, options, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, {"eo.txt": table(PLAIN, header, per_degree)}) / "eo.txt", **options)


def test_the_opt_files_of_a_rig_are_joined_and_checked_against_their_xyz(tmp_path):
    header, *rows = table(PLAIN).splitlines()
    files = {f"{index}/a.opt": f"{camera_table(PLAIN)}{header}\n{row}" for index, row in enumerate(rows)}
    notes = []
    saved(tmp_path, {**files, "1/a.xyz": f"b_2 {words(PLAIN.centres[1] + (0, 0, 2))}"})
    PLAIN.assert_read_as(read(tmp_path, notes=notes))
    assert len(notes) == 1 and "up to 2.00 m" in notes[0]
    assert len(read(tmp_path / "1" / "a.xyz").photos) == 1
    with pytest.raises(InputError, match=r"several orientations: 0/a\.opt"):
        read(saved(tmp_path, {"old/a.opt": files["0/a.opt"]}))


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("Bentley with angles", "Omega", "Yaw", "yaw or heading, pitch and roll"),
        ("Bentley", "<SensorSize>16</SensorSize>", "", "lacks 'Photogroup/SensorSize'"),
        ("Bentley", UTM, "EPSG:1", "unknown CRS"),
        ("Bentley", "<BlocksExchange>", '<!DOCTYPE a [<!ENTITY name "Fwd">]><BlocksExchange>', "declares XML entities"),
        ("Metashape", '"frame"', '"spherical"', "a spherical camera"),
        ("OpenSfM", "brown", "spherical", "a spherical camera"),
        ("OpenSfM", "reference_lla", "other", "local frame"),
        ("STAC", '"focal_length"', '"radial_distortion": [0, 1e-6], "focal_length"', "lens distortion"),
        ("STAC", "./collection", "https://example.invalid/collection", "no calibration for café 1"),
        ("Pix4D", "\n0.0 0.0 1.0", "", "line 9: there are 2 values"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(tmp_path, name, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, {file: text.replace(old, new) for file, text in FORMATS[name](PLAIN).items()}))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("Metashape", 'label="b_2"', 'label="b_2" enabled="false"'),
        ("Bentley", "2.jpg</ImagePath>", "2.jpg</ImagePath><Component>0</Component>"),
    ],
)
def test_photos_outside_the_adjustment_are_named(tmp_path, name, old, new):
    notes = []
    saved(tmp_path, {file: text.replace(old, new) for file, text in FORMATS[name](PLAIN).items()})
    assert len(read(tmp_path, notes=notes).photos) == 2
    assert "left out" in notes[0] and "b_2" in notes[0]


@pytest.mark.parametrize(
    ("start", "limit"), [("name x", limits.TABLE_BYTES), ('[{"shots"', limits.JSON_BYTES), ("<a>", limits.XML_BYTES)]
)
def test_a_file_past_its_limit_is_refused(tmp_path, start, limit):
    with (tmp_path / "large").open("wb") as file:
        file.write(start.ljust(1 << 16).encode())
        file.truncate(limit + 1)
    with pytest.raises(InputError, match=f"limit for such a file is {limit >> 20:,} MiB"):
        read(tmp_path / "large")


def test_both_opensfm_samples_give_the_same_poses(shared_data):
    folder = shared_data / "orientation" / "opensfm"
    model, listed = read(folder / "reconstruction.json", None), read(folder / "odm_xyz_opk.csv", "EPSG:32651")
    assert model.crs == "EPSG:32651" and len(model.photos) == len(listed.photos) == 4
    for one, other in zip(model.photos, listed.photos):
        assert (one.view.name, one.view.camera) == (other.view.name, other.view.camera)
        assert one.view.centre == pytest.approx(other.view.centre, abs=1e-3)
        assert Rotation.from_matrix(one.view.rotation @ other.view.rotation.T).magnitude() < np.radians(1e-3)


def test_the_danish_sample_is_checked_against_its_outline(shared_data, tmp_path):
    """Its publisher's camera table has this sensor upright, with the offset in y. The item has both swapped."""
    path, notes = shared_data / "orientation" / "stac" / "test_item.json", []
    orientation = read(path, None, notes)
    assert (orientation.crs, orientation.photos[0].view.camera.width) == ("EPSG:25832", 10300)
    assert "width and height swapped" in notes.pop()
    item = json.loads(path.read_bytes())
    for key in ("sensor_array_dimensions", "principal_point_offset"):
        item["properties"]["pers:interior_orientation"][key].reverse()
    (photo,) = read(saved(tmp_path, {"item.json": json.dumps(item)}), None, notes).photos
    ring = np.array(item["geometry"]["coordinates"][0][:4])
    corners = np.column_stack([*Transformer.from_crs(4326, 25832, always_xy=True).transform(*ring.T), np.full(4, 30)])
    frame = np.array([[7700, 0], [7700, 10300], [0, 10300], [0, 0]])
    assert photo.view.project(corners) == pytest.approx(frame, abs=400)  # the offset's other sign is 2,600 px away
    assert notes == []


@pytest.mark.parametrize(("sample", "crs", "count"), [("pix4d", "EPSG:28992", 67), ("ign", "EPSG:2154", 7)])
def test_samples_without_a_crs_ask_for_it(shared_data, sample, crs, count):
    with pytest.raises(InputError, match="does not state its CRS"):
        read(shared_data / "orientation" / sample, None)
    photos = read(shared_data / "orientation" / sample, crs).photos
    assert len(photos) == count and all(own.view.axis[2] < -0.6 for own in photos)


def test_the_metashape_sample_asks_to_be_georeferenced(shared_data):
    folder = shared_data / "orientation" / "metashape"
    assert len(read_orientation(folder).photos) == 25
    for crs in (None, "EPSG:28992"):
        with pytest.raises(InputError, match="local frame without a CRS"):
            read(folder, crs)
