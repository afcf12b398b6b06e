import shutil

import numpy as np
import pycolmap
import pytest

from sam_recon.formats.poses.delivery import read_orientation
from sam_recon.spec.errors import InputError

FRAME_MODELS = [name for name in pycolmap.CameraModelId.__members__ if name not in ("INVALID", "EQUIRECTANGULAR")]
CAMERAS = "# CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]\n1 SIMPLE_RADIAL 640 480 500 320 240 -0.1\n"
IMAGES = "1 0 1 0 0 -155000 463000 100 1 east/café 1.jpg\n\n2 0 1 0 0 -155010 463000 100 1 2\n1.5 2.5 -1\n"


@pytest.fixture(scope="module")
def rig_model():
    pycolmap.set_random_seed(0)
    options = pycolmap.SyntheticDatasetOptions(num_rigs=1, num_cameras_per_rig=2, num_frames_per_rig=2, num_points3D=15)
    return pycolmap.synthesize_dataset(options)


def text_model(folder, cameras=CAMERAS, images=IMAGES, encoding="utf-8"):
    (folder / "cameras.txt").write_text(cameras, encoding)
    (folder / "images.txt").write_text(images, encoding)
    return folder


@pytest.mark.parametrize("rigs", [True, False])
@pytest.mark.parametrize("form", ["text", "binary"])
def test_poses_are_colmaps_own(rig_model, tmp_path, form, rigs):
    folder = tmp_path / "modèle 1"
    folder.mkdir()
    getattr(rig_model, f"write_{form}")(folder)
    for path in () if rigs else (*folder.glob("rigs.*"), *folder.glob("frames.*")):
        path.unlink()
    orientation = read_orientation(folder)
    assert (len(orientation.photos), orientation.tie_points.shape) == (4, (15, 3))
    for photo in orientation.photos:
        image = rig_model.find_image_with_name(photo.view.name)
        assert photo.view.camera.params == tuple(image.camera.params)
        np.testing.assert_allclose(photo.view.centre, image.projection_center(), atol=1e-9)
        np.testing.assert_allclose(photo.view.rotation, image.cam_from_world().rotation.matrix(), atol=1e-12)


@pytest.mark.parametrize("name", FRAME_MODELS)
def test_every_lens_model_is_read(tmp_path, name):
    lens = pycolmap.Camera.create_from_model_name(1, name, 500.0, 640, 480)
    text_model(tmp_path, f"1 {name} 640 480 {' '.join(map(str, lens.params))}\n", IMAGES.replace("é ", "e"))
    (tmp_path / "points3D.txt").touch()
    pycolmap.Reconstruction(tmp_path).write_binary(tmp_path)
    for file in ("cameras.txt", "cameras.bin"):
        view = read_orientation(tmp_path / file).photos[0].view
        assert (view.camera.model, view.camera.params) == (name, tuple(lens.params))
        assert view.sees(np.array([[155_005.0, 463_005, 0]])).all()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("images", [IMAGES, IMAGES.replace("\n\n", "\n"), IMAGES.replace(" 0 ", "\t0  ")])
def test_text_as_people_save_it(tmp_path, images, encoding):
    photos = read_orientation(text_model(tmp_path, images=images, encoding=encoding)).photos
    assert [photo.view.name for photo in photos] == ["east/café 1.jpg", "2"]
    np.testing.assert_allclose(photos[1].view.centre, [155_010, 463_000, 100])


@pytest.mark.parametrize(
    ("cameras", "images", "message"),
    [
        (CAMERAS.replace("SIMPLE_RADIAL", "BROWN"), IMAGES, "cameras.txt, line 2: .*BROWN is unknown"),
        (CAMERAS.replace(" -0.1", ""), IMAGES, "cameras.txt, line 2: there are 3 parameters"),
        (CAMERAS.replace("500", "0"), IMAGES, "impossible pose or camera"),
        (CAMERAS, IMAGES.replace("100 1 2", "100 7 2"), "images.txt, line 3: camera 7"),
        (CAMERAS, IMAGES.replace("2 0 1", "2 0 3"), "images.txt, line 3: .*unit quaternion"),
        (CAMERAS, IMAGES.replace("100 1 2", "100 1"), "images.txt, line 3: this is neither"),
        (CAMERAS, IMAGES + IMAGES, "twice"),
        (CAMERAS, "", "no oriented photos"),
        ("", IMAGES, "cameras.txt lists no cameras"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_text_model_names_the_cause(tmp_path, cameras, images, message):
    with pytest.raises(InputError, match=message):
        read_orientation(text_model(tmp_path, cameras, images))


@pytest.mark.parametrize("name", ["cameras", "images", "points3D", "rigs", "frames"])
def test_a_truncated_binary_file_is_named(rig_model, tmp_path, name):
    rig_model.write_binary(tmp_path)
    path = tmp_path / f"{name}.bin"
    whole = path.read_bytes()
    for length in {*range(min(90, len(whole))), len(whole) // 2, len(whole) - 1}:
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=f"{name}.bin is truncated"):
            read_orientation(tmp_path)


def test_random_damage_gives_finite_poses_or_an_input_error(rig_model, tmp_path):
    rig_model.write_binary(tmp_path)
    rng, refused = np.random.default_rng(0), 0
    for path in sorted(tmp_path.iterdir()):
        whole = path.read_bytes()
        for place in range(min(len(whole), 110)):
            path.write_bytes(whole[:place] + rng.bytes(1) + whole[place + 1 :])
            try:
                assert all(np.isfinite(photo.view.centre).all() for photo in read_orientation(tmp_path).photos)
            except InputError:
                refused += 1
        path.write_bytes(whole)
    assert refused > 100


def test_a_project_folder_leads_to_its_only_model(tmp_path):
    (tmp_path / "sparse" / "0").mkdir(parents=True)
    text_model(tmp_path / "sparse" / "0")
    assert len(read_orientation(tmp_path).photos) == 2
    shutil.copytree(tmp_path / "sparse" / "0", tmp_path / "sparse" / "1")
    with pytest.raises(InputError, match="several orientations: sparse/0, sparse/1"):
        read_orientation(tmp_path)


def test_a_missing_file_is_named(tmp_path):
    (text_model(tmp_path) / "images.txt").unlink()
    with pytest.raises(InputError, match=r"lacks images\.txt"):
        read_orientation(tmp_path)
