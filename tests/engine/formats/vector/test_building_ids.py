import json

import numpy as np
import pyogrio
import pytest
import shapely
from footprint_files import BARN, HOUSE, RD, assert_outlines, geojson, geojson_feature, read

from sam_recon.formats.vector.layers import write_layer

LONG = [5157183940123456789, 5157183940123456788]


def write(path, shapes, values, field="id", **options):
    pyogrio.raw.write(path, shapely.to_wkb(shapes), [values], [field], crs=RD, geometry_type="Polygon", **options)
    return path


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.fgb"])
def test_long_ids_keep_their_digits_beside_an_empty_one(tmp_path, name):
    mask = [np.array([False, False, True])]
    path = write(tmp_path / name, [HOUSE, BARN, BARN.buffer(-1)], np.array([*LONG, 0]), field_mask=mask)
    for source, near in ((path, None), (path, HOUSE), (f"{path}|subset=id > 0 OR id IS NULL", None)):
        found = read(source, near=near)
        assert all(found[str(id)].outline.equals(shape) for id, shape in zip(LONG, (HOUSE, BARN)))


def test_long_ids_that_are_stored_as_real_numbers_get_a_warning(tmp_path):
    notes = []
    read(write(tmp_path / "a.gpkg", [HOUSE], np.array(LONG[:1], float)), notes)
    assert "lose the last digits" in notes[0]


def test_feature_numbers_may_be_as_long_as_bag_ids(tmp_path):
    columns = {"fid": np.array([363100012345678, 363100012345679]), "id": np.array(["a", "b"])}
    write_layer(tmp_path / "a.gpkg", "a", RD, "Polygon", [HOUSE, BARN], columns)
    assert_outlines(read(tmp_path / "a.gpkg"), {"a": HOUSE, "b": BARN})
    assert_outlines(read(tmp_path / "a.gpkg", id_field="fid", ids=["0363100012345679"]), {"0363100012345679": BARN})


def test_features_with_one_number_keep_their_own_outlines(tmp_path):
    lines = [json.dumps({**geojson_feature(shape, name=name), "id": 5}) for name, shape in (("a", HOUSE), ("b", BARN))]
    (tmp_path / "a.geojsonl").write_text("\n".join(lines))
    assert_outlines(read(tmp_path / "a.geojsonl"), {"a": HOUSE, "b": BARN})


@pytest.mark.parametrize(("code_page", "name"), [("1250", "Łódź 7"), ("1251", "Дом 7"), ("shift_jis", "家7")])
@pytest.mark.parametrize("suffix", [".geojson", ".csv"])
def test_a_code_page_is_named_beside_the_file_or_else_doubted(tmp_path, code_page, name, suffix):
    text = geojson(geojson_feature(HOUSE, name=name)) if suffix == ".geojson" else f'name,WKT\n{name},"{HOUSE}"\n'
    (path := tmp_path / f"a{suffix}").write_bytes(text.encode(code_page))
    notes = []
    read(path, notes)
    assert "may be misspelt" in notes[0]
    (tmp_path / "a.cpg").write_text(code_page)
    notes.clear()
    assert list(read(path, notes)) == [name] and "misspelt" not in " ".join(notes)


def test_a_shapefile_in_utf8_need_not_say_so(tmp_path):
    path = write(tmp_path / "a.shp", [HOUSE], np.array(["Łódź"], object))
    (tmp_path / "a.cpg").unlink()
    assert list(read(path)) == ["Łódź"]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"identificatie": [f"034410000000000{n}" for n in "123"]}, [f"034410000000000{n}" for n in "123"]),
        ({"name": ["a", "b", "c"]}, ["a", "b", "c"]),
        ({"@id": ["a", "b", "c"], "full_plus_code": ["d", "e", "f"]}, ["1", "5", "6"]),
    ],
)
def test_a_layer_keeps_the_id_field_of_version_0_1_and_a_relation_its_number(tmp_path, more, expected):
    columns = {**more, "osm_id": ["1", None, None], "osm_way_id": [None, "5", "6"]}
    columns = {name: np.array(values, object) for name, values in columns.items()}
    write_layer(tmp_path / "a.gpkg", "a", RD, "Polygon", [HOUSE, BARN, BARN.buffer(-1)], columns)
    assert list(read(tmp_path / "a.gpkg")) == expected
