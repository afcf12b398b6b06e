"""What programs write around their poses: a line with the CRS, ruled headers, rigs, groups and project folders."""

import json
import re
import zipfile

import numpy as np
import pytest
from deliveries import ORIGIN, SIZE, UTM, Block, metashape, odm_shots, opensfm, stac, table, tags, words
from pyproj import CRS, Transformer
from scipy.spatial.transform import Rotation

from sam_recon.formats.poses.control_points import read_control_points
from sam_recon.formats.poses.delivery import read_orientation
from sam_recon.formats.poses.map_frame import on_the_map, positions_on_the_map
from sam_recon.spec.errors import InputError
from sam_recon.spec.survey.delivery import TableOptions

BLOCK = Block.drawn(0, distorted=False)
CAMERA = TableOptions(
    focal_length=BLOCK.focal * 0.004, pixel_size=4, ppx=BLOCK.offset[0] * 0.004, ppy=BLOCK.offset[1] * -0.004
)
WKT = CRS(UTM).to_wkt("WKT1_GDAL")
ROWS = "a.jpg 690000 5770000 120 90 30 0\nb.jpg 690030 5770000 120 90 30 0\n"
INPHO = "$PROJECT 9.0.0\n  $PROJECT_NAME : job\n$END\n"


def read(folder, files, crs=None, name=None):
    """The first file, or `name`, on the map; and the warnings."""
    for file, content in files.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(content, "utf-8")
    path, notes = folder / (next(iter(files)) if name is None else name), []
    options = CAMERA if path.suffix == ".txt" else TableOptions()
    orientation = read_orientation(path, options, lambda names: [SIZE] * len(names), notes.append)
    return on_the_map(orientation, crs, path, notes.append)[0], notes


def centres(orientation):
    return np.array([photo.view.centre for photo in orientation.photos])


@pytest.mark.parametrize(
    "line",
    [
        f"# CoordinateSystem: {WKT}",
        '"# CoordinateSystem: {}";;;'.format(WKT.replace('"', '""')),
        WKT,
        UTM,
        "# CRS: WGS 84 / UTM zone 31N (EPSG:32631)",
        "WGS84 UTM 31N",
        "+proj=utm +zone=31 +datum=WGS84 +units=m",
        f"Datum: EPSG:4326\nProjection: {UTM}",
    ],
    ids=lambda line: line[:24],
)
def test_a_table_states_its_crs_above_its_header(tmp_path, line):
    orientation, notes = read(tmp_path, {"eo.txt": f"{line}\n{table(BLOCK)}"})
    assert (orientation.crs, notes) == (UTM, [])
    BLOCK.assert_read_as(orientation)


def test_a_stated_crs_is_converted_and_not_relabelled(tmp_path):
    orientation, notes = read(tmp_path, {"eo.txt": f"# CoordinateSystem: {WKT}\n{table(BLOCK)}"}, "EPSG:25832")
    expected = Transformer.from_crs(UTM, "EPSG:25832", always_xy=True).transform(*BLOCK.centres.T)
    assert centres(orientation) == pytest.approx(np.transpose(expected), abs=1e-3)
    assert ["is converted to EPSG:25832" in note for note in notes] == [True]


def test_a_crs_that_is_only_mentioned_is_not_taken(tmp_path):
    orientation, notes = read(tmp_path, {"eo.txt": f"# Converted from RD (EPSG:28992)\n{table(BLOCK)}"}, UTM)
    assert (centres(orientation), notes) == (pytest.approx(BLOCK.centres), [])


def test_the_unit_of_a_crs_is_not_that_of_the_angles(tmp_path):
    files = {"eo.txt": f"# CoordinateSystem: {WKT}\n# Angles in gon\n{table(BLOCK, per_degree=1 / 0.9)}"}
    BLOCK.assert_read_as(read(tmp_path, files)[0])


def test_a_reference_file_gives_its_estimates_and_leaves_out_unaligned_photos(tmp_path):
    header = "#Label,X,Y,Z,Omega,Phi,Kappa,X_est,Y_est,Z_est,Omega_est,Phi_est,Kappa_est"
    poses = zip(BLOCK.names, BLOCK.centres, BLOCK.angles)
    rows = [f"{name},1,2,3,,,,{words(centre, angles, between=',')}" for name, centre, angles in poses]
    content = "\n".join([f"# CoordinateSystem: {WKT}", header, *rows, "lost_4,1,2,3,,,,,,,,,", "#Total error,,,"])
    orientation, notes = read(tmp_path, {"eo.txt": content})
    BLOCK.assert_read_as(orientation)
    assert "not aligned: lost_4" in notes[0]


def test_a_proj_string_without_a_datum_gets_its_code(tmp_path):
    text = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy +units=m"
    files = {"eo.txt": "name x y z omega phi kappa\na 624161 308459 500 0 0 10", "eo.prj": text}
    assert read(tmp_path, files)[0].crs == "EPSG:27700"
    (path := tmp_path / "gcp_list.txt").write_text(f"{text}\n624161 308459 20 5 5 a.jpg")
    control = read_control_points(path, {"a.jpg": SIZE}, print)
    assert positions_on_the_map(control.points[0].position[None], control.crs, None, path)[1] == "EPSG:27700"


def test_the_prj_of_a_shapefile_is_not_the_tables(tmp_path):
    files = {"job.txt": table(BLOCK), "job.prj": CRS(4326).to_wkt("WKT1_ESRI"), "job.shp": ""}
    BLOCK.assert_read_as(read(tmp_path, files, UTM)[0])


def test_a_prj_file_that_is_no_crs_is_passed_over(tmp_path):
    BLOCK.assert_read_as(read(tmp_path, {"job.txt": table(BLOCK), "job.prj": INPHO}, UTM)[0])


@pytest.mark.parametrize(
    "header",
    [
        "#F=N X Y Z W P K",
        "#F=N_X_Y_Z_W_P_K",
        "*<___Photo_File___><__Easting__><__Northing__><__Height__><__Omega__><__Phi__><__Kappa__>",
        "<Image> <X [m]> <Y [m]> <Z [m]> <Omega [deg]> <Phi [deg]> <Kappa [deg]>",
        "% image x y z ω φ κ",
    ],
)
def test_headers_of_other_programs(tmp_path, header):
    BLOCK.assert_read_as(read(tmp_path, {"eo.txt": table(BLOCK, header)}, UTM)[0])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("job.prj", INPHO, "Inpho project.*omega, phi and kappa"),
        ("model.nvm", "NVM_V3\n\n1\na.jpg 400 0 1 0 0 155100 463200 120 0 0\n", "VisualSFM"),
        ("bundle.out", "# Bundle file v0.3\n1 0\n400 0 0\n", "Bundler"),
        ("geo.txt", f"{UTM}\n{ROWS}", "OpenDroneMap.*yaw, pitch and roll"),
        ("gcp_list.txt", f"{UTM}\n690000 5770000 5 10 10 a.jpg\n", "control points"),
        ("p_wgs84.txt", "imageName longitude latitude altitude Omega Phi Kappa\na 5 52 9 0 0 10", r"latitude.*p\.txt"),
        ("eo.txt", "name x y z omega phi kappa\n" + ROWS.replace("b.", "a."), "put the folder before each name"),
    ],
)
def test_what_is_not_read_is_refused_under_its_name(tmp_path, name, content, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(tmp_path, {name: content}, UTM)
    assert "--columns" not in str(refusal.value)


def test_the_heads_of_a_rig_are_posed_from_their_master(tmp_path):
    """The second and third photo lose their transforms, and become heads beside the first."""
    content = metashape(BLOCK)["cameras.xml"]
    matrices = re.findall("<transform>([^<]+)</transform>", content)
    master, *heads = (np.array(matrix.split(), float).reshape(4, 4) for matrix in matrices)
    sensor = re.search("<sensor .*</sensor>", content)[0]
    content = content.replace('<camera sensor_id="0"', '<camera id="7" sensor_id="0"', 1)
    for number, head in enumerate(heads, 1):
        offset, name = np.linalg.inv(master) @ head, BLOCK.names[number]
        placed = tags(rotation=words(offset[:3, :3]), location=words(offset[:3, 3])) + "</sensor>"
        added = sensor.replace('id="0"', f'id="{number}" master_id="0"').replace("</sensor>", placed)
        content = content.replace("</sensors>", f"{added}</sensors>").replace(tags(transform=matrices[number]), "")
        content = content.replace(f'sensor_id="0" label="{name}"', f'sensor_id="{number}" master_id="7" label="{name}"')
    orientation, notes = read(tmp_path, {"cameras.xml": content})
    BLOCK.assert_read_as(orientation, 0.02)
    assert notes == []


def test_a_turned_head_looks_where_its_rotation_says(tmp_path):
    calibration = '<resolution width="400" height="300"/>' + tags(calibration=tags(f=400))
    turn = tags(rotation=words(Rotation.from_euler("x", 45, degrees=True).as_matrix()))
    sensors = f'<sensor id="0" label="nadir">{calibration}</sensor>'
    sensors += f'<sensor id="1" label="forward" master_id="0">{turn}{calibration}</sensor>'
    pose = tags(transform=f"1 0 0 {ORIGIN[0]} 0 -1 0 {ORIGIN[1]} 0 0 -1 100 0 0 0 1")
    cameras = f'<camera id="0" sensor_id="0" label="1">{pose}</camera><camera sensor_id="1" master_id="0" label="1"/>'
    nadir, head = read(tmp_path, {"c.xml": tags(chunk=tags(sensors=sensors, cameras=cameras))}, UTM)[0].photos
    assert (nadir.view.name, head.view.name) == ("nadir/1", "forward/1")
    assert head.view.axis == pytest.approx([0, 0.5**0.5, -(0.5**0.5)])


def test_photos_of_one_name_are_told_apart_by_their_group(tmp_path):
    content = metashape(BLOCK)["cameras.xml"].replace("<group>", '<group label="100MEDIA">')
    last = '</group><group label="101MEDIA"><camera sensor_id="0" label="b_2"'
    orientation, notes = read(tmp_path, {"cameras.xml": content.replace('<camera sensor_id="0" label="c.3"', last)})
    assert ([photo.view.name for photo in orientation.photos], notes) == (
        ["café 1", "100MEDIA/b_2", "101MEDIA/b_2"],
        [],
    )
    assert centres(orientation) == pytest.approx(BLOCK.centres, abs=1e-3)


@pytest.mark.parametrize(("code", "kept", "unit_m"), [(5709, "EPSG:5709", 1), (6360, "EPSG:5703", 1200 / 3937)])
def test_stac_keeps_its_vertical_crs_and_gives_metres(tmp_path, code, kept, unit_m):
    files = {
        name: item.replace('"pers:crs"', f'"pers:vertical_crs": {code}, "pers:crs"')
        for name, item in stac(BLOCK).items()
    }
    orientation, _ = read(tmp_path, files, name="")
    assert (orientation.crs, orientation.vertical_crs) == (UTM, kept)
    assert centres(orientation) == pytest.approx(BLOCK.centres * [1, 1, unit_m], abs=1e-3)


@pytest.mark.parametrize("given", [None, UTM, "EPSG:28992"])
def test_a_compound_code_keeps_its_vertical_part(tmp_path, given):
    assert read(tmp_path, {"eo.txt": f"{UTM}+5709\n{table(BLOCK)}"}, given)[0].vertical_crs == "EPSG:5709"


@pytest.mark.parametrize(
    ("chosen", "has_reconstruction"), [("", True), ("", False), ("opensfm", True), ("odm_report", True)]
)
def test_an_opendronemap_project_is_read_from_its_folders(tmp_path, chosen, has_reconstruction):
    shots, (reconstruction,) = odm_shots(BLOCK), opensfm(BLOCK, ORIGIN, along_grid=True).values()
    files = {
        "cameras.json": shots["cameras.json"],
        "images.json": json.dumps([{"filename": "a.jpg", "omega": None, "phi": None, "kappa": None}]),
        "geo.txt": f"{UTM}\n{ROWS}",
        "img_list.txt": "a.jpg\nb.jpg\n",
        "odm_report/shots.geojson": shots["shots.geojson"],
        "odm_georeferencing/coords.txt": "WGS84 UTM 31N\n690000 5770000\n1 2 3\n",
        "opensfm/camera_models.json": shots["cameras.json"],
    }
    if has_reconstruction:
        points = json.dumps({str(n): {"color": [0, 0, 0], "coordinates": [0, 0, 0]} for n in range(2000)})
        files["opensfm/reconstruction.json"] = reconstruction.replace("{", f'{{"points": {points},', 1)
        files["opensfm/reconstruction.topocentric.json"] = opensfm(BLOCK, ORIGIN)["reconstruction.json"]
    orientation, _ = read(tmp_path, files, name=chosen)
    assert orientation.crs == UTM
    BLOCK.assert_read_as(orientation, 0.02)


def test_an_archive_of_blanks_is_refused_unread(tmp_path):
    with zipfile.ZipFile(tmp_path / "block.xmlz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("block.xml", b" " * (17 << 20))
    with pytest.raises(InputError, match="times its size"):
        read_orientation(tmp_path / "block.xmlz")
