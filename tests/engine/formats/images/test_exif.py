import math

import pytest
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base

from sam_recon.formats.images.exif import Exif, read_exif

PLACE = {GPS.GPSLatitude: (33.0, 30.0, 36.0), GPS.GPSLatitudeRef: "S", GPS.GPSLongitude: (70.0, 45.0, 0.0)}


def tagged(path, main=(), exposure=(), gps=()):
    tags = Image.Exif()
    tags.update(dict(main))
    tags[IFD.Exif], tags[IFD.GPSInfo] = dict(exposure), dict(gps)
    Image.new("RGB", (60, 40)).save(path, exif=tags.tobytes())
    return read_exif(path, (60, 40))


@pytest.mark.parametrize("name", ["é.jpg", "a.png", "a.tif"])
def test_camera_and_place_are_read(tmp_path, name):
    below = {GPS.GPSLongitudeRef: "W", GPS.GPSAltitude: 5.5, GPS.GPSAltitudeRef: b"\x01"}
    main = {Base.Make: "DJI\0\0", Base.Model: "FC300S", Base.Orientation: 6}
    exif = tagged(tmp_path / name, main, {Base.FocalLengthIn35mmFilm: 24}, PLACE | below)
    assert (exif.camera, exif.top) == ("DJI FC300S", (-1, 0))
    assert exif.focal_px == pytest.approx(40) and exif.position == pytest.approx((-70.75, -33.51, -5.5))


def test_the_focal_length_of_a_photo_that_was_scaled_down(tmp_path):
    sensor = {Base.FocalPlaneXResolution: 1000.0, Base.FocalPlaneResolutionUnit: 3, Base.ExifImageWidth: 600}
    assert tagged(tmp_path / "a.jpg", exposure={Base.FocalLength: 5.0, **sensor}).focal_px == pytest.approx(50)


def test_what_is_missing_or_damaged_is_left_out(tmp_path):
    path = tmp_path / "a.jpg"
    assert tagged(path, gps={GPS.GPSLatitude: (0.0,) * 3, GPS.GPSLongitude: (0.0,) * 3}) == Exif()
    assert math.isnan(tagged(path, gps=PLACE).position[2])
    data = path.read_bytes()
    start = data.index(b"Exif") + 6
    for at in range(start, start + 100):
        path.write_bytes(data[:at] + b"\xfe" + data[at + 1 :])
        assert read_exif(path, (60, 40)).focal_px is None


def test_any_damage_to_the_tags_of_a_tiff_only_loses_tags(tmp_path):
    path = tmp_path / "a.tif"
    assert tagged(path, {Base.Make: "DJI"}, gps=PLACE).camera == "DJI"
    sound = path.read_bytes()
    for place in range(8, 200):
        for value in (0, 1, 255):
            path.write_bytes(sound[:place] + bytes([value]) + sound[place + 1 :])
            assert isinstance(read_exif(path, (60, 40)), Exif)
