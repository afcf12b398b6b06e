import laspy
import numpy as np
import pytest

from sam_recon.formats.clouds.laz import read_cloud, write_cloud
from sam_recon.geometry.cloud import Cloud
from sam_recon.spec.errors import InputError


def cloud_of(count):
    rng = np.random.default_rng(0)
    points = rng.uniform(-50, 50, (count, 3)) + np.array([640_509, 5_773_380, 0])
    return Cloud(points, rng.uniform(-1, 1, (count, 3)), rng.integers(0, 256, (count, 3), np.uint8))


@pytest.mark.parametrize("count", [0, 1, 1000])
def test_a_cloud_reads_back_to_the_millimetre(tmp_path, count):
    cloud = cloud_of(count)
    write_cloud(tmp_path / "a.laz", cloud, "EPSG:25831")
    back = read_cloud(tmp_path / "a.laz")
    np.testing.assert_allclose(back.points, cloud.points, rtol=0, atol=0.000501)
    np.testing.assert_allclose(back.normals, cloud.normals, atol=1e-6)
    np.testing.assert_array_equal(back.colours, cloud.colours)


def test_the_file_is_compressed_georeferenced_and_repeatable(tmp_path):
    for name in ("a.laz", "b.laz"):
        write_cloud(tmp_path / name, cloud_of(100), "EPSG:7415")
    assert (tmp_path / "a.laz").read_bytes() == (tmp_path / "b.laz").read_bytes()
    with laspy.open(tmp_path / "a.laz") as reader:
        assert reader.header.are_points_compressed
        assert reader.header.parse_crs().to_epsg() == 7415
        assert reader.header.creation_date.year == 2000


@pytest.mark.parametrize("length", [0, 100, 500, 5000])
def test_a_truncated_cloud_is_named(tmp_path, length):
    path = tmp_path / "a.laz"
    write_cloud(path, cloud_of(1000), "EPSG:25831")
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match=r"a\.laz"):
        read_cloud(path)


def test_a_cloud_that_makes_the_decompressor_panic_is_named(tmp_path):
    las = laspy.create(point_format=1, file_version="1.2")
    las.x = las.y = las.z = np.arange(4.0)
    las.write(path := tmp_path / "a.laz")
    data = bytearray(path.read_bytes())
    data[int.from_bytes(data[96:100], "little") - 4] = 1  # the size of the last compressed item, which is 8
    path.write_bytes(data)
    with pytest.raises(InputError, match=r"a\.laz.*cannot be unpacked"):
        read_cloud(path)
