import json

import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import Transformer

from sam_recon.formats.vector.building_classes import of_size
from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import write_layer
from sam_recon.spec.errors import InputError

RD = "EPSG:28992"
BAG = "0344100000002403"


def house(east=0):
    return shapely.box(155_000 + east, 463_000, 155_010 + east, 463_008)


def layer(path, shapes=None, crs=RD, title="houses", **columns):
    count = len(next(iter(columns.values()), [0]))
    shapes = shapes or [house(20 * index) for index in range(count)]
    write_layer(path, title, crs, "Unknown", shapes, {key: np.array(own, object) for key, own in columns.items()})
    return str(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bag.gpkg"


def read(source, notes=None, crs=RD, **options):
    return read_footprints(source, crs, warn=(notes if notes is not None else []).append, **options)


@pytest.mark.parametrize("value", [BAG, int(BAG), float(BAG), BAG[1:], f"NL.IMBAG.Pand.{BAG}", f" {BAG} "])
@pytest.mark.parametrize("field", ["IDENTIFICATIE", "id"])
def test_a_bag_id_is_sixteen_characters(path, field, value):
    source, notes = layer(path, **{field: [value]}), []
    assert [own.id for own in read(source, notes, ids=[str(value)])] == [BAG]
    assert notes == []


def test_other_long_numbers_are_left_alone(path):
    assert read(layer(path, id=[1234567890123]))[0].id == "1234567890123"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"id": [1, 2], "pand_id": ["a", "b"]}, ["a", "b"]),
        ({"bagid": [None, None], "name": ["shed", "barn"]}, ["shed", "barn"]),
        ({"name": ["shed", "shed"], "osm_id": [7, 8]}, ["7", "8"]),
        ({"year": [1990, 1991]}, ["1", "2"]),
        ({"bagid": [int(BAG), None]}, [BAG, "feature-2"]),
    ],
)
def test_the_id_field_is_guessed(path, columns, expected):
    assert [own.id for own in read(layer(path, **columns))] == expected


def test_unknown_names_list_what_exists(path):
    source = layer(path, name_nl=["shed", "barn"], id=["x", "y"])
    assert [own.id for own in read(source, id_field="NAME_NL", ids=["barn"])] == ["barn"]
    assert [own.id for own in read(source, id_field="fid")] == ["1", "2"]
    with pytest.raises(InputError, match=r"no building hut.*field id: x, y"):
        read(source, ids=["x", "hut"])
    with pytest.raises(InputError, match=r"no field 'height'.*name_nl, id"):
        read(source, roof_field="height")
    with pytest.raises(InputError, match=r"no layer 'pand'.*houses"):
        read(f"{source}|layername=pand")
    with pytest.raises(InputError, match="does not exist"):
        read(source + "x")


def test_among_several_layers_one_is_named(path):
    layer(path, title="old", id=["a"])
    layer(path, title="new", id=["b", "c"])
    with pytest.raises(InputError, match="2 layers to choose from"):
        read(str(path))
    assert [own.id for own in read(f"{path}|layername=old")] == ["a"]
    assert [(own.id, own.outline) for own in read(f"{path}|layername=new|subset=id = 'c'")] == [("c", house(20))]


@pytest.mark.parametrize("source_crs", ["EPSG:4326", "EPSG:7415", "EPSG:3035", "EPSG:2263"])
def test_any_crs_is_reprojected(path, source_crs):
    there = Transformer.from_crs(RD, source_crs, always_xy=True).transform
    source = layer(path, [shapely.force_3d(shapely.transform(house(), there, interleaved=False), 5)], source_crs)
    outline = read(source, crs="EPSG:7415")[0].outline
    assert not outline.has_z
    assert outline.hausdorff_distance(house()) < 0.01


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
def test_a_layer_without_crs_is_in_the_surveys(tmp_path, name):
    pyogrio.raw.write(tmp_path / name, shapely.to_wkb([house()]), [np.array([1])], ["id"], geometry_type="Polygon")
    notes = []
    assert read(str(tmp_path / name), notes)[0].outline.equals(house())
    assert len(notes) == 1 and "survey's" in notes[0]


def test_geometry_is_repaired_or_has_a_problem(path):
    bow_tie = shapely.Polygon([(0, 0), (10, 10), (10, 0), (0, 10)])
    courtyard = shapely.box(0, 0, 10, 10).difference(shapely.box(4, 4, 6, 6))
    overlapping = shapely.MultiPolygon([house(), house(5)])
    flat = shapely.Polygon([(0, 0), (5, 0), (9, 0)])
    shapes = [bow_tie, courtyard, overlapping, None, shapely.Polygon(), shapely.Point(1, 1), flat]
    footprints = read(layer(path, shapes))
    assert [(own.outline.area, own.outline.is_valid) for own in footprints[:3]] == [
        (50, True),
        (96, True),
        (120, True),
    ]
    for own, cause in zip(footprints[3:], ["no geometry", "no geometry", "a Point", "no area"]):
        assert own.outline is None and cause in own.problem


def test_an_unclosed_ring_is_closed(tmp_path):
    ring = [[5.38, 52.15], [5.3801, 52.15], [5.3801, 52.1501], [5.38, 52.1501]]
    (tmp_path / "a.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    assert read(str(tmp_path / "a.geojson"))[0].outline.area == pytest.approx(76, abs=1)


def test_features_with_one_id_are_joined_only_where_they_touch(path):
    shapes, notes = [house(), house(10), house(50), house(90)], []
    joined, apart = read(layer(path, shapes, bagid=["a", "a", "b", "b"], b3_h_max=[5, 9, 1, 1]), notes)
    assert (joined.outline.area, joined.roof_z) == (160, 9)
    assert apart.outline is None and "share this id" in apart.problem
    assert "a, b" in notes[-1]


def test_heights_come_from_named_or_3dbag_fields(path):
    source, notes = (
        layer(
            path,
            id=[1, 2, 3],
            b3_h_maaiveld=[0.0, None, 8],
            b3_h_dak_max=[9.5, -9999, 6],
            top=["7,5", "", None],
        ),
        [],
    )
    assert [(own.ground_z, own.roof_z) for own in read(source, notes)] == [(0, 9.5), (None, None), (8, None)]
    assert "b3_h_maaiveld" in notes[0] and "not above the ground height: 3" in notes[2]
    assert [own.roof_z for own in read(source, roof_field="top")] == [7.5, None, None]


def test_a_height_that_is_no_number_is_named(path):
    with pytest.raises(InputError, match="top of building 1 is 'tall'"):
        read(layer(path, id=[1], top=["tall"]), roof_field="top")


@pytest.mark.parametrize(
    ("source", "count"), [("footprints/BAG - SmallTestArea.shp", 246), ("lidar-delft/bgt_pand.sqlite", 160)]
)
def test_real_bag_layers_load(shared_data, source, count):
    footprints = read(str(shared_data / source))
    assert len(footprints) == count
    assert all(len(own.id) == 16 and own.outline.is_valid for own in footprints)
    assert read(str(shared_data / source), ids=[footprints[7].id])[0].outline == footprints[7].outline


def test_buildings_that_do_not_stand_are_left_out_unless_asked_for(path):
    statuses = ["Pand in gebruik", "Pand gesloopt", "Bouwvergunning verleend", "Sloopvergunning verleend"]
    source, notes = layer(path, id=list("abcd"), status=statuses), []
    assert [own.id for own in read(source, notes)] == ["a", "d"]
    assert "1 demolished, 1 not built yet" in notes[0] and "b, c" in notes[0]
    assert all(own.outline for own in read(source, any_status=True)) and len(read(source, any_status=True)) == 4
    (asked,) = read(source, ids=["b"])
    assert asked.outline is None and "demolished" in asked.problem
    with pytest.raises(InputError, match="1 demolished"):
        read(f"{source}|subset=id = 'b'")


def test_of_an_extract_with_history_the_current_version_counts(path):
    source = layer(
        path,
        [house(), house(3), house(50), house(50)],
        identificatie=["a", "a", "b", "b"],
        status=["Bouwvergunning verleend", "Pand in gebruik", "Pand in gebruik", "Pand gesloopt"],
        eindgeldigheid=["2015-01-01", None, "2020-05-01", None],
    )
    assert [(own.id, own.outline) for own in read(source)] == [("a", house(3))]


def test_a_detached_building_touches_no_other_that_stands(path):
    shapes = [house(), house(10.1), house(40), house(50), house(80), house(90)]
    source = layer(path, shapes, bagid=list("abccde"), status=[None] * 5 + ["Pand gesloopt"])
    assert [own.id for own in read(source, detached=True)] == ["c", "d"]
    with pytest.raises(InputError, match="touches another"):
        read(source, detached=True, ids=["a"])


def test_sizes_choose_buildings(path):
    shapes, notes = [house(), house(20).buffer(8), house(60).buffer(8)], []
    footprints = read(layer(path, shapes, id=list("abc"), b3_h_maaiveld=[40, 40, None], b3_h_dak_max=[75, 60, 90]))
    assert [own.id for own in of_size(footprints, 300, None, notes.append)] == ["b", "c"]
    assert [own.id for own in of_size(footprints, None, 30, notes.append)] == ["a"]
    assert notes == ["1 building(s) without heights do not count as tall: c."]
    with pytest.raises(InputError, match=r"taller than 30 m: the tallest is 20\.0 m"):
        of_size(footprints, 300, 30, notes.append)
    with pytest.raises(InputError, match="needs each building's heights"):
        of_size(footprints[2:], None, 30, notes.append)


@pytest.mark.parametrize(("name", "crs"), [("a.gpkg", RD), ("a.shp", RD), ("a.geojson", "EPSG:4326")])
def test_only_the_surroundings_of_an_area_are_read(tmp_path, name, crs):
    there = Transformer.from_crs(RD, crs, always_xy=True).transform
    shapes = shapely.transform(
        [house(8 * index - 5000 * (index < 5)) for index in range(120)], there, interleaved=False
    )
    ids = np.array([f"NL.IMBAG.Pand.03441000000{index:05}" for index in range(120)], object)
    pyogrio.raw.write(tmp_path / name, shapely.to_wkb(shapes), [ids], ["identifica"], crs=crs, geometry_type="Polygon")
    footprints = read(str(tmp_path / name), near=house(500))
    assert [int(own.id[-5:]) for own in footprints] == list(range(5, 120))
    assert footprints[0].outline.hausdorff_distance(house(40)) < 0.02


def test_3dbags_geopackage_has_its_roofs_in_another_layer(path):
    layer(path, title="pand", identificatie=[f"NL.IMBAG.Pand.{BAG}"], b3_h_maaiveld=[2.0])
    layer(path, title="lod22_2d", identificatie=[f"NL.IMBAG.Pand.{BAG}"] * 2, b3_h_max=[11.5, 6.0])
    assert [(own.id, own.ground_z, own.roof_z) for own in read(str(path))] == [(BAG, 2, 11.5)]


@pytest.mark.parametrize("as_sequence", [False, True])
def test_cityjson_gives_outlines_and_heights(tmp_path, as_sequence):
    ring = [[0, 0], [100, 0], [100, 80], [0, 80]]
    vertices = [[*xy, z] for z in (0, 60) for xy in ring]
    solid = {"type": "Solid", "lod": "1", "boundaries": [[[[3, 2, 1, 0]], [[4, 5, 6, 7]], [[0, 1, 5, 4]]]]}
    objects = {"a": {"type": "Building", "children": ["a-0"]}, "a-0": {"type": "BuildingPart", "geometry": [solid]}}
    head = {
        "type": "CityJSON",
        "transform": {"scale": [0.1] * 3, "translate": [155_000, 463_000, 3]},
        "metadata": {"referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/7415"},
    }
    body = {"CityObjects": objects, "vertices": vertices}
    documents = [{**head, "CityObjects": {}, "vertices": []}, body] if as_sequence else [{**head, **body}]
    (tmp_path / "a.city.json").write_text("\n".join(map(json.dumps, documents)))
    notes = []
    (building,) = read(str(tmp_path / "a.city.json"), notes)
    assert (building.id, building.ground_z, building.roof_z, notes) == ("a", 3, 9, [])
    assert building.outline.equals(house())


def test_the_3dbag_tile_agrees_with_its_own_attributes(shared_data):
    path = shared_data / "3dbag" / "limburg.city.json"
    footprints, objects = read(str(path)), json.loads(path.read_bytes())["CityObjects"]
    stated = [objects[f"NL.IMBAG.Pand.{own.id}"]["attributes"] for own in footprints]
    assert len(footprints) == 840
    for building, own in zip(footprints, stated):
        # Of a building in several parts, the stated area is that of one.
        areas = shapely.area([building.outline, *shapely.get_parts(building.outline)])
        assert np.abs(areas - own["b3_opp_grond"]).min() < 0.1
    assert [own.ground_z for own in footprints] == [own["b3_h_maaiveld"] for own in stated]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_reads_as_windows_saves_it(tmp_path, encoding):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shapely.geometry.mapping(house(20 * index))}
        for index, name in enumerate(["café", "schuur"])
    ]
    content = json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False, indent=1)
    (tmp_path / "a.geojson").write_text(content, encoding=encoding, newline="\r\n")
    assert [(own.id, own.outline) for own in read(str(tmp_path / "a.geojson"))] == [
        ("café", house()),
        ("schuur", house(20)),
    ]
