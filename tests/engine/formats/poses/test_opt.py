import contextlib
import re

import numpy as np
import pytest

from sam_recon.formats.poses.delivery import read_orientation
from sam_recon.formats.poses.opt import write_opt
from sam_recon.spec.errors import InputError

CLEAN = (
    "CameraId\tPixelSize [µm]\tWidth [px]\tHeight [px]\tFocal [mm]\tPPX [mm]\tPPY [mm]\n"
    "Back\t4.0\t14000\t10000\t100.5\t0.04\t0.08\n"
    "ImageId\tX [m]\tY [m]\tZ [m]\tOmega [deg]\tPhi [deg]\tKappa [deg]\tCameraId\n"
    "007\t131187.75\t457238.5\t427.25\t-0.9\t45.0\t270.0\tBack\n"
    "café_2\t131137.5\t457238.25\t429.5\t0.9\t45.0\t270.0\tBack\n"
)


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "block.opt"
    path.write_bytes(text.encode(encoding))
    return read_orientation(path)


def assert_same(photos, expected):
    assert [(p.view.name, p.camera_id) for p in photos] == [(p.view.name, p.camera_id) for p in expected]
    for photo, other in zip(photos, expected):
        np.testing.assert_allclose(photo.view.camera.params, other.view.camera.params)
        np.testing.assert_allclose(photo.view.centre, other.view.centre, rtol=0, atol=1e-5)
        np.testing.assert_allclose(photo.view.rotation, other.view.rotation, atol=1e-9)


def test_ppx_points_right_and_ppy_up(tmp_path):
    orientation = read(tmp_path, CLEAN)
    view = orientation.photos[0].view
    assert (view.name, view.centre.tolist()) == ("007", [131187.75, 457238.5, 427.25])
    assert view.camera.params == pytest.approx((25125, 25125, 7010, 4980))
    assert orientation.pixel_sizes_mm == {"Back": pytest.approx(0.004)}


def test_a_written_file_reads_back(flat_delivery, tmp_path):
    write_opt(tmp_path / "a.opt", flat_delivery.photos, 0.00376)
    assert_same(read_orientation(tmp_path / "a.opt").photos, flat_delivery.photos)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_gives_the_same_photos(tmp_path, encoding):
    assert_same(read(tmp_path, CLEAN, encoding).photos, read(tmp_path, CLEAN).photos)


SPELLINGS = {
    "spaces": CLEAN.replace("\t", "   "),
    "commas": CLEAN.replace("\t", ", "),
    "decimal commas": CLEAN.replace("\t", ";").replace(".", ","),
    "quoted decimal commas": re.sub(r"[^\t\n]+", r'"\g<0>"', CLEAN.replace(".", ",")).replace("\t", ","),
    "padded by a spreadsheet": CLEAN.replace("\t", ";").replace("\n", ";;\n;;;;\n"),
    "lined up": CLEAN.replace("007\t", "007\t\t").replace("\t429.5\t", "  429.5  "),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "titles": "Flight 12, 2024\n\n"
    + CLEAN.replace("ImageId", "\nPhotos of strip 67\n# X Y Z omega phi kappa\nImageId"),
    "commented header": CLEAN.replace("ImageId", "# ImageId"),
    "letter case": CLEAN.replace("ImageId", "IMAGE_ID").replace("[deg]", "(DEG)").replace("\tBack", "\tBACK"),
    "no units": re.sub(r" \[.*?\]", "", CLEAN),
    "mangled micro sign": CLEAN.replace("µ", "Âµ"),
    "gon": CLEAN.replace("[deg]", "[gon]").replace("0.9\t45.0\t270.0", "1\t50\t300"),
    "millimetres": CLEAN.replace("[µm]", "[mm]").replace("\t4.0\t", "\t0.004\t"),
    "thousands": CLEAN.replace("131187.75", "131,187.75"),
    "columns reversed": "\n".join("\t".join(line.split("\t")[::-1]) for line in CLEAN.splitlines()),
    "a decimal mark per table": CLEAN.replace(".", ",", 4),
    "joined twice": CLEAN + CLEAN,
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_photos(tmp_path, name):
    assert_same(read(tmp_path, SPELLINGS[name]).photos, read(tmp_path, CLEAN).photos)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("427.25", "n/a", "line 4: Z is 'n/a'"),
        ("427.25", "nan", "line 4: Z is 'nan'"),
        ("427.25", "", "line 4: Z is empty"),
        ("427.25", "1,427", "line 4: Z is 1,427.*decimal mark"),
        ("\t427.25", "", "line 4: this row has 7 values"),
        ("14000", "14.000", "line 2: Width is 14.000"),
        ("\tBack\ncafé", "\tFwd\ncafé", "line 4: camera 'Fwd'.*Back"),
        ("café_2", "007", "line 5: ImageId 007 has other values on line 4"),
        ("X [m]", "X [ft]", "line 3: X is in 'ft'"),
        ("Omega [deg]\tPhi [deg]\tKappa", "Yaw [deg]\tPitch [deg]\tRoll", "line 3: .*yaw, pitch and roll"),
        ("\t4.0\t", "\t0.004\t", "line 2: .*units"),
        ("\t4.0\t", "\t0\t", "line 2: PixelSize is 0"),
        (CLEAN, "", "is empty"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"block.opt.*{message}"):
        read(tmp_path, CLEAN.replace(old, new))


def test_a_file_cut_anywhere_never_gives_a_wrong_pose(tmp_path):
    whole = read(tmp_path, CLEAN).photos
    for length in range(len(CLEAN)):
        with contextlib.suppress(InputError):
            photos = read(tmp_path, CLEAN[:length]).photos
            assert_same(photos, whole[: len(photos)])


def test_random_damage_gives_finite_poses_or_an_input_error(tmp_path):
    rng, path, refused = np.random.default_rng(0), tmp_path / "a.opt", 0
    for _ in range(300):
        data = np.frombuffer(CLEAN.encode(), np.uint8).copy()
        data[rng.integers(len(data), size=2)] = rng.integers(256, size=2)
        path.write_bytes(data.tobytes())
        try:
            assert all(np.isfinite(photo.view.centre).all() for photo in read_orientation(path).photos)
        except InputError:
            refused += 1
    assert refused > 200
