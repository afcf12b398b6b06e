"""One cloud, in the folders, units and headers that programs give it."""

import json
import struct

import laspy
import numpy as np
import pytest
from laspy.vlrs.known import WktCoordinateSystemVlr
from pyproj import CRS, Transformer

from sam_recon.formats.clouds.ept import write_ept
from sam_recon.formats.clouds.foreign_cloud import ForeignCloud
from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.clouds.laz_points import read_points
from sam_recon.formats.clouds.scene_cloud import cloud_files, read_scene_cloud, stated_crs
from sam_recon.geometry.cloud import Cloud
from sam_recon.spec.errors import InputError
from sam_recon.spec.planning.flight import PointSource
from sam_recon.stages.planning.scene_points import read_scene_points

UTM, US_FOOT = "EPSG:32618", 1200 / 3937
POINTS = np.random.default_rng(0).uniform(0, 20, (50, 3)) + np.array([585_000, 4_511_000, 30])
IN_FEET = "+proj=utm +zone=18 +datum=WGS84 +units=us-ft"


def geo_keys(keys, *numbers):
    """A key whose value is a float points into `numbers`."""
    rows = [(key, 34736, 1, numbers.index(v)) if isinstance(v, float) else (key, 0, 1, v) for key, v in keys.items()]
    directory = np.array([(1, 1, 0, len(rows) + 1), *rows, (0, 0, 0, 0)], "<u2").tobytes()
    records = {34735: directory, 34736: np.array(numbers, "<f8").tobytes()}
    return [laspy.VLR("LASF_Projection", name, "", data) for name, data in records.items() if data]


def write(path, points=POINTS, crs=None):
    header = laspy.LasHeader(version="1.4", point_format=1)
    header.offsets, header.scales = points.min(axis=0), np.ptp(points, axis=0) / 1e7
    header.vlrs.extend([WktCoordinateSystemVlr(CRS(crs).to_wkt())] if isinstance(crs, str) else crs or [])
    header.add_extra_dim(laspy.ExtraBytesParams("building_id", np.uint8))
    las = laspy.LasData(header)
    las.x, las.y, las.z = points.T
    las.building_id = np.ones(len(points))
    path.parent.mkdir(parents=True, exist_ok=True)
    las.write(path)
    return path


def read(path, **given):
    said = []
    scene = read_scene_points(PointSource(out=str(path.parent / "p"), cloud=str(path), **given), said.append)
    return scene.cloud.points, scene.crs, " ".join(event.text for event in said)


def in_crs(crs):
    return np.column_stack([*Transformer.from_crs(UTM, crs, always_xy=True).transform(*POINTS[:, :2].T), POINTS[:, 2]])


OWN_PROJECTION = {1024: 1, 2048: 4326, 3072: 32767, 3074: 32767, 3075: 1, 3076: 9003, 3080: -75.0, 3081: 0.0}
OWN_PROJECTION |= {3082: 500_000 / US_FOOT, 3083: 0.0, 3092: 0.9996}
CLOUDS = {
    "feet": (POINTS / US_FOOT, IN_FEET, UTM),
    "heights in feet": (POINTS / (1, 1, US_FOOT), f"{UTM}+6360", f"{UTM}+5703"),
    "a key for heights in feet": (
        POINTS / (1, 1, US_FOOT),
        geo_keys({1024: 1, 3072: 32618, 4096: 5703, 4099: 9003}),
        f"{UTM}+5703",
    ),
    "a key for the map in feet": (POINTS / US_FOOT, geo_keys({1024: 1, 3072: 32618, 3076: 9003}), UTM),
    "a projection without a code": (
        POINTS / US_FOOT,
        geo_keys(OWN_PROJECTION, -75.0, 0.0, 500_000 / US_FOOT, 0.9996),
        UTM,
    ),
    "degrees": (in_crs("EPSG:4326"), "EPSG:4326", UTM),
    "Web Mercator": (in_crs("EPSG:3857"), "EPSG:3857", UTM),
    "Earth-centred": (
        np.column_stack(Transformer.from_crs(CRS(UTM).to_3d(), "EPSG:4978").transform(*POINTS.T)),
        "EPSG:4978",
        UTM,
    ),
}


@pytest.mark.parametrize("form", CLOUDS)
def test_any_unit_comes_out_in_metres_and_is_told(tmp_path, form):
    stored, stated, expected = CLOUDS[form]
    points, crs, said = read(write(tmp_path / "a.las", stored, stated))
    assert points == pytest.approx(POINTS, abs=0.002)
    assert CRS(crs).equals(CRS(expected)) and "converted" in said


def test_a_crs_in_feet_may_be_given_or_lie_beside_the_cloud(tmp_path):
    path = write(tmp_path / "a.laz", POINTS / US_FOOT)
    assert read(path, crs=IN_FEET)[0] == pytest.approx(POINTS, abs=0.002)
    path.with_suffix(".prj").write_text(CRS(IN_FEET).to_wkt("WKT1_GDAL"))
    assert read(path)[0] == pytest.approx(POINTS, abs=0.002)


def test_the_prj_of_a_shapefile_is_not_the_clouds(tmp_path):
    path = write(tmp_path / "a.laz", POINTS)
    path.with_suffix(".prj").write_text(CRS(4326).to_wkt("WKT1_ESRI"))
    path.with_suffix(".shp").touch()
    assert stated_crs(path) is None


def test_a_tile_without_a_crs_has_that_of_the_others(tmp_path):
    write(tmp_path / "tiles" / "a.las", POINTS[:25] / US_FOOT)
    write(tmp_path / "tiles" / "b.las", POINTS[25:] / US_FOOT, IN_FEET)
    points, _, said = read(tmp_path / "tiles")
    assert points == pytest.approx(POINTS, abs=0.002) and "a.las states no CRS" in said


def test_a_crs_that_is_not_understood_is_not_called_absent(tmp_path):
    said = read(write(tmp_path / "a.las", crs=[WktCoordinateSystemVlr("PROJCS[cut")]))[2]
    assert "not understood" in said and "states no CRS" not in said


def test_the_conversion_to_a_given_crs_is_told(tmp_path):
    points, _, said = read(write(tmp_path / "a.las", in_crs("EPSG:32617"), "EPSG:32617"), crs=UTM)
    assert points == pytest.approx(POINTS, abs=0.002) and "EPSG:32617" in said


def test_neighbourhoods_are_not_measured_in_degrees(tmp_path):
    cloud = ForeignCloud(write(tmp_path / "a.las", in_crs("EPSG:4326"), "EPSG:4326"))
    assert cloud.points == pytest.approx(POINTS, abs=0.002)


@pytest.mark.parametrize("given", ["", "entwine_pointcloud", "entwine_pointcloud/ept.json"])
def test_all_nodes_of_an_ept_are_read_in_its_crs(tmp_path, given):
    folder = tmp_path / "odm" / "entwine_pointcloud"
    write(folder / "ept-data" / "0-0-0-0.laz", POINTS[:20])
    last = write(folder / "ept-data" / "1-0-0-0.laz", POINTS[20:])
    about = {"dataType": "laszip", "srs": {"authority": "EPSG", "horizontal": "32618"}}
    (folder / "ept.json").write_text(json.dumps(about))
    (folder / "ept-hierarchy").mkdir()
    (folder / "ept-hierarchy" / "0-0-0-0.json").write_text(json.dumps({"0-0-0-0": 20, "1-0-0-0": 30}))
    points, crs, _ = read(tmp_path / "odm" / given)
    assert points == pytest.approx(POINTS, abs=0.002) and crs == UTM
    last.unlink()
    with pytest.raises(InputError, match="lacks the nodes 1-0-0-0"):
        read(tmp_path / "odm" / given)


def test_our_own_ept_is_read_back(tmp_path):
    write_ept(tmp_path / "ept", Cloud(POINTS, 0 * POINTS, np.zeros(POINTS.shape, np.uint8)), UTM)
    files = cloud_files([str(tmp_path / "ept")])
    assert read_scene_cloud(files, UTM, None, None, pytest.fail).points == pytest.approx(POINTS, abs=0.001)
    assert stated_crs(files[0]).to_epsg() == 32618


def test_a_folder_without_clouds_names_its_folders_that_have_some(tmp_path):
    write(tmp_path / "all" / "2024" / "a.las")
    with pytest.raises(InputError, match="folders that do: 2024"):
        read(tmp_path / "all")


@pytest.mark.parametrize("reader", [read, read_cloud, read_points, ForeignCloud])
@pytest.mark.parametrize("suffix", [".las", ".laz"])
def test_a_header_that_claims_too_many_points_is_named(tmp_path, reader, suffix):
    path = write(tmp_path / f"a{suffix}", crs=UTM)
    data = bytearray(path.read_bytes())
    struct.pack_into("<Q", data, 247, 10**10)
    path.write_bytes(data)
    with pytest.raises(InputError, match="10,000,000,000 points that its header claims"):
        reader(path)
