import pytest

from sam_recon.formats.images.photo_names import NameIndex, find_photos


@pytest.mark.parametrize(
    ("wanted", "files", "expected"),
    [
        ("a1", ["Back/A1.JPG", "Back/a10.jpg"], ["Back/A1.JPG"]),
        ("a.tif", ["x/a.jpg"], ["x/a.jpg"]),
        ("a.tif", ["x/a.jpg", "x/a.tif"], ["x/a.tif"]),
        ("2024.05.1", ["2024.05.1.jpg", "2024.05.jpg", "2024.05.2.jpg"], ["2024.05.1.jpg"]),
        ("left\\1.jpg", ["left/1.jpg", "right/1.jpg", "1.jpg"], ["left/1.jpg"]),
        ("left/1.jpg", ["right/1.jpg"], []),
        ("D:\\flight\\left\\1.jpg", ["left/1.jpg", "right/1.jpg"], ["left/1.jpg"]),
        ("1.jpg", ["1.jpg", "half/1.jpg"], ["1.jpg"]),
        ("1", ["left/1.jpg", "right/1.jpg"], ["left/1.jpg", "right/1.jpg"]),
        ("caf\u00e9", ["cafe\u0301.jpg"], ["cafe\u0301.jpg"]),
        ("", ["a.jpg"], []),
    ],
)
def test_names_match_their_files(wanted, files, expected):
    assert NameIndex(files).matches(wanted) == expected


def test_linked_folders_are_searched_once_and_hidden_ones_never(tmp_path):
    for name in ("disk/a.jpg", "disk/a.jgw", "photos/.thumbs/a.jpg"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "photos" / "more").symlink_to(tmp_path / "disk")
    (tmp_path / "disk" / "loop").symlink_to(tmp_path / "photos")
    assert find_photos(tmp_path / "photos", ["a", "b"]) == ([[tmp_path / "photos/more/a.jpg"], []], set())


def test_one_file_is_not_given_to_two_photos(tmp_path):
    (tmp_path / "1.jpg").touch()
    assert find_photos(tmp_path, ["left/1.jpg", "right/1.jpg", "1.jpg"])[1] == {"left/1.jpg", "right/1.jpg"}
