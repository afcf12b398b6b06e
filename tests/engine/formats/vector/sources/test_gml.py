import pytest
import shapely
from footprint_files import (
    BARN,
    HOUSE,
    assert_outlines,
    city_building,
    faces,
    gml,
    gml_polygon,
    gml_surfaces,
    in_crs,
    read,
)

from sam_recon.spec.errors import InputError

LABEL = "<label><Label><tekst>7</tekst><punt><gml:Point><gml:pos>1 1</gml:pos></gml:Point></punt></Label></label>"


@pytest.fixture
def written(tmp_path):
    def write(*features, name="a.gml", **options):
        (tmp_path / name).write_text(gml(*features, **options), encoding="utf-8")
        return tmp_path / name

    return write


def plain(id, shape, tag="Pand", extra="", attributes=""):
    return f'<{tag} gml:id="{id}"><vlak>{gml_polygon(shape, attributes)}</vlak>{extra}</{tag}>'


def test_a_label_is_not_the_outline_and_no_file_is_left(written, tmp_path):
    bag = "<identificatieBAGPND>099910000000000{}</identificatieBAGPND><bgt-status>{}</bgt-status>"
    path = written(
        plain("a", HOUSE, "BuildingPart", bag.format(1, "bestaand") + LABEL),
        plain("b", BARN, "BuildingPart", bag.format(2, "plan")),
        crs=None,
    )
    assert_outlines(read(path), {"0999100000000001": HOUSE})
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "version"), [("a.gml", ""), ("a.xml", "/3.2")])
def test_citygml_gives_the_ground_surface_and_the_heights_without_the_chimney(written, name, version):
    road = plain("road", HOUSE.buffer(20), "Road")
    notes = []
    found = read(written(city_building("house", HOUSE), road, name=name, version=version), notes)
    assert_outlines(found, {"house": HOUSE})
    assert (found["house"].ground_z, found["house"].roof_z, notes) == (2, 9, [])


def test_each_part_of_a_building_gives_its_best_geometry(written):
    wing = shapely.box(155_010, 463_000, 155_015, 463_004)
    solid = gml_surfaces("lod1MultiSurface", *map(gml_polygon, faces(wing)))
    parts = (city_building("main", HOUSE, "BuildingPart"), f"<BuildingPart>{solid}</BuildingPart>")
    inside = "".join(f"<consistsOfBuildingPart>{part}</consistsOfBuildingPart>" for part in parts)
    footprint = gml_surfaces("lod0FootPrint", gml_polygon(faces(BARN)[0]))
    path = written(f'<Building gml:id="a">{inside}</Building>', city_building("b", BARN.buffer(1), extra=footprint))
    assert_outlines(read(path), {"a": HOUSE | wing, "b": BARN})


def test_a_ground_surface_may_refer_to_a_face_of_the_solid(written):
    rings = {"floor": faces(HOUSE)[0], "roof": faces(HOUSE.buffer(1))[1]}
    solid = gml_surfaces("lod2Solid", *(gml_polygon(ring, f'gml:id="{id}"') for id, ring in rings.items()), "a")
    ground = f"<boundedBy><GroundSurface>{gml_surfaces('lod2MultiSurface', 'floor')}</GroundSurface></boundedBy>"
    assert_outlines(read(written(f'<Building gml:id="a">{solid}{ground}</Building>')), {"a": HOUSE})


def test_attributes_serve_as_ids_heights_and_filters(written):
    def attributes(number, top):
        generic = f'<stringAttribute name="nr."><value>0{number}</value></stringAttribute>'
        return f"{generic}<measuredHeight>{top}</measuredHeight>"

    path = written(
        city_building("a", HOUSE, extra=attributes(1, 9.5)), city_building("b", BARN, extra=attributes(2, 12))
    )
    found = read(f"{path}|subset=measuredHeight > 10", id_field="nr.", roof_field="measuredHeight")
    assert [(id, footprint.roof_z) for id, footprint in found.items()] == [("02", 12)]


@pytest.mark.parametrize(
    ("name", "crs", "is_swapped"),
    [
        ("urn:adv:crs:ETRS89_UTM32*DE_DHHN2016_NH", "EPSG:25832", False),
        ("urn:ogc:def:crs,crs:EPSG:6.12:25832,crs:EPSG:6.12:5783", "EPSG:25832", False),
        ("http://www.opengis.net/gml/srs/epsg.xml#25832", "EPSG:25832", False),
        ("urn:ogc:def:crs:EPSG::4258", "EPSG:4258", True),
        ("http://www.opengis.net/def/crs/EPSG/0/3035", "EPSG:3035", True),
        ("urn:ogc:def:crs:EPSG::4258", "EPSG:4258", False),
        ("EPSG:4326", "EPSG:4326", False),
    ],
)
def test_the_crs_and_its_axes_are_read_in_each_spelling(written, name, crs, is_swapped):
    points = shapely.get_coordinates(in_crs(HOUSE, crs))[:, :: -1 if is_swapped else 1]
    assert_outlines(read(written(plain("a", points), crs=name, member="member")), {"a": HOUSE})


def test_features_may_differ_in_crs_and_an_unknown_one_is_named(written):
    other = plain("b", in_crs(BARN, "EPSG:25831"), attributes='srsName="EPSG:25831"')
    assert_outlines(read(written(plain("a", HOUSE), other)), {"a": HOUSE, "b": BARN})
    notes = []
    assert_outlines(read(written(plain("a", HOUSE), crs="city grid"), notes), {"a": HOUSE})
    assert "names the CRS 'city grid', which is unknown" in notes[0]


def test_arcs_are_followed(written):
    segments = "".join(
        f"<gml:{kind}><gml:posList>{points}</gml:posList></gml:{kind}>"
        for kind, points in (("Arc", "0 0 5 5 10 0"), ("LineStringSegment", "10 0 0 0"))
    )
    curve = f"<gml:Curve><gml:segments>{segments}</gml:segments></gml:Curve>"
    ring = f"<gml:Ring><gml:curveMember>{curve}</gml:curveMember></gml:Ring>"
    patch = f"<gml:PolygonPatch><gml:exterior>{ring}</gml:exterior></gml:PolygonPatch>"
    surface = f"<position><gml:Surface><gml:patches>{patch}</gml:patches></gml:Surface></position>"
    path = written(f'<AX_Gebaeude gml:id="a">{surface}</AX_Gebaeude>', plain("b", BARN, "AX_Flurstueck"))
    assert_outlines(read(path), {"a": shapely.Point(5, 0).buffer(5, 64) & shapely.box(0, 0, 10, 5)})


def test_a_file_that_is_cut_short_is_refused(written):
    path = written(plain("a", HOUSE), plain("b", BARN))
    path.write_text(path.read_text()[:-60])
    with pytest.raises(InputError, match=r"a\.gml is damaged or cut short"):
        read(path)


def test_a_broken_geometry_costs_its_building_alone(written):
    broken = plain("a", HOUSE).replace("LinearRing", "LinearThing")
    assert "no geometry that can be read" in read(written(broken, name="one.gml"))["a"].problem
    found = read(written(broken, plain("b", BARN)))
    assert found.pop("a").outline is None
    assert_outlines(found, {"b": BARN})


def test_of_mastermap_the_buildings_are_taken(written):
    def area(id, shape, group):
        corners = " ".join(f"{x},{y}" for x, y in shape.exterior.coords)
        ring = f"<gml:LinearRing><gml:coordinates>{corners}</gml:coordinates></gml:LinearRing>"
        polygon = f'<gml:Polygon srsName="osgb:BNG"><gml:outerBoundaryIs>{ring}</gml:outerBoundaryIs></gml:Polygon>'
        return f'<Area fid="{id}"><descriptiveGroup>{group}</descriptiveGroup><polygon>{polygon}</polygon></Area>'

    path = written(area("a", HOUSE, "Building"), area("b", BARN, "Path"), crs=None, member="topographicMember")
    notes = []
    assert_outlines(read(path, notes, crs="EPSG:27700"), {"a": HOUSE})
    assert len(notes) == 1 and "descriptiveGroup" in notes[0]
