"""Two houses, written as registers, drawing programs and open downloads write them."""

import json
import struct
import zipfile

import numpy as np
import shapely
from pyproj import Transformer

from sam_recon.formats.vector.footprints import read_footprints

RD = "EPSG:28992"
HOUSE, BARN = shapely.box(155_000, 463_000, 155_010, 463_008), shapely.box(155_020, 463_000, 155_030, 463_007)


def read(source, notes=None, crs=RD, **options):
    found = read_footprints(str(source), crs, warn=(notes if notes is not None else []).append, **options)
    return {footprint.id: footprint for footprint in found}


def assert_outlines(footprints, expected, within_m=0.02):
    assert list(footprints) == list(expected)
    for id, shape in expected.items():
        assert footprints[id].outline is not None, footprints[id].problem
        assert footprints[id].outline.is_valid
        assert footprints[id].outline.symmetric_difference(shape).area < within_m * shape.length


def in_crs(shape, crs="EPSG:4326"):
    return shapely.transform(shape, Transformer.from_crs(RD, crs, always_xy=True).transform, interleaved=False)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def geojson_feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": shape and shape.__geo_interface__}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features}, ensure_ascii=False)


def faces(shape, low=2, high=9):
    """The floor, roof and walls of a prism, each a closed ring of points."""
    ring = shapely.get_coordinates(shape.exterior).tolist()
    walls = [[(*a, low), (*b, low), (*b, high), (*a, high), (*a, low)] for a, b in zip(ring, ring[1:])]
    return [[(*xy, low) for xy in ring[::-1]], [(*xy, high) for xy in ring], *walls]


def triangles(rings):
    return [[ring[0], ring[at], ring[at + 1], ring[0]] for ring in rings for at in range(1, len(ring) - 2)]


def wkb(kind, parts, order="<"):
    """ISO's, of a geometry whose parts are well-known binary already."""
    return struct.pack(f"{order}BII", order == "<", kind, len(parts)) + b"".join(parts)


def wkb_ring(kind, ring, order="<"):
    return wkb(kind, [struct.pack(f"{order}I", len(ring)) + np.array(ring, f"{order}f8").tobytes()], order)


def gml_polygon(ring, attributes=""):
    points = shapely.get_coordinates(ring.exterior) if isinstance(ring, shapely.Polygon) else ring
    positions = " ".join(map(repr, np.ravel(points).tolist()))
    return (
        f"<gml:Polygon {attributes}><gml:exterior><gml:LinearRing><gml:posList>{positions}</gml:posList>"
        "</gml:LinearRing></gml:exterior></gml:Polygon>"
    )


def gml_surfaces(name, *members):
    """A member is a polygon, or the id of one that stands elsewhere."""
    listed = "".join(
        f"<gml:surfaceMember>{text}</gml:surfaceMember>"
        if "<" in text
        else f'<gml:surfaceMember xlink:href="#{text}"/>'
        for text in members
    )
    return f"<{name}><gml:MultiSurface>{listed}</gml:MultiSurface></{name}>"


def gml(*features, crs=RD, member="cityObjectMember", version=""):
    envelope = f'<gml:boundedBy><gml:Envelope srsName="{crs}"/></gml:boundedBy>' if crs else ""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<CityModel xmlns="http://www.opengis.net/citygml/2.0" '
        f'xmlns:gml="http://www.opengis.net/gml{version}" xmlns:xlink="http://www.w3.org/1999/xlink">{envelope}'
        + "".join(f"<{member}>{feature}</{member}>" for feature in features)
        + "</CityModel>"
    )


def city_building(id, shape, tag="Building", extra=""):
    """With eaves that reach beyond its ground surface, and a chimney."""
    floor, _, *walls = faces(shape)
    roof, chimney = faces(shape.buffer(0.5, join_style="mitre"))[1], faces(shape.centroid.buffer(1, 1), 9, 11)[1]
    kinds = [("Ground", floor), ("Roof", roof), *(("Wall", wall) for wall in walls)]
    surfaces = "".join(
        f"<boundedBy><{kind}Surface><gml:name>{kind}</gml:name>{gml_surfaces('lod2MultiSurface', gml_polygon(ring))}"
        f"</{kind}Surface></boundedBy>"
        for kind, ring in kinds
    )
    installation = f"<BuildingInstallation>{gml_surfaces('lod2Geometry', gml_polygon(chimney))}</BuildingInstallation>"
    return (
        f'<{tag} gml:id="{id}">{extra}{surfaces}'
        f"<outerBuildingInstallation>{installation}</outerBuildingInstallation></{tag}>"
    )


def city_json(id, shape):
    vertices = [point for ring in faces(shape) for point in ring[:-1]]
    rings = np.arange(len(vertices)).reshape(-1, 1, 4).tolist()
    objects = {id: {"type": "Building", "geometry": [{"type": "Solid", "lod": "1", "boundaries": [rings]}]}}
    metadata = {"referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/7415"}
    return json.dumps({"type": "CityJSON", "metadata": metadata, "CityObjects": objects, "vertices": vertices})


def bag_part(*buildings):
    """One file of the Kadaster's extract. A building is its id, its outline, its status and its history's elements."""
    schemas = "www.kadaster.nl/schemas"
    objects = "".join(
        '<sl:stand><sl-bag-extract:bagObject><Objecten:Pand><Objecten:identificatie domein="NL.IMBAG.Pand">'
        f"{id}</Objecten:identificatie><Objecten:geometrie>{gml_polygon(shape)}</Objecten:geometrie>"
        f"<Objecten:status>{status}</Objecten:status>"
        f"<Objecten:voorkomen><Historie:Voorkomen>{history}</Historie:Voorkomen></Objecten:voorkomen>"
        "</Objecten:Pand></sl-bag-extract:bagObject></sl:stand>"
        for id, shape, status, history in buildings
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<sl-bag-extract:bagStand xmlns:gml="http://www.opengis.net/gml/3.2" '
        f'xmlns:Objecten="{schemas}/lvbag/imbag/objecten/v20200601" '
        f'xmlns:Historie="{schemas}/lvbag/imbag/historie/v20200601" '
        f'xmlns:sl-bag-extract="http://{schemas}/lvbag/extract-deelbestand-lvc/v20200601" '
        f'xmlns:sl="http://{schemas}/standlevering-generiek/1.0"><sl:standBestand><sl:dataset>LVBAG</sl:dataset>'
        "<sl:inhoud><sl:objectTypen><sl:objectType>PND</sl:objectType></sl:objectTypen></sl:inhoud>"
        f"{objects}</sl:standBestand></sl-bag-extract:bagStand>"
    )


def osm(layout="plain"):
    """Way 7 is the house and relation 7 the barn. Way 9 is a lawn. Overpass puts the nodes `after` or `inside`."""
    nodes, ways = [], {}
    for way, shape in ((7, HOUSE), (8, BARN), (9, shapely.box(155_011, 463_000, 155_019, 463_008))):
        corners = [
            (way * 10 + number, f'lat="{lat:.7f}" lon="{lon:.7f}"')
            for number, (lon, lat) in enumerate(in_crs(shape).exterior.coords[:-1])
        ]
        nodes += [f'<node id="{id}" {place}/>' for id, place in corners if layout != "inside"]
        ways[way] = "".join(
            f'<nd ref="{id}" {place if layout == "inside" else ""}/>' for id, place in corners + corners[:1]
        )
    others = (
        f'<way id="7">{ways[7]}<tag k="building" v="house"/></way>'
        + ("" if layout == "inside" else f'<way id="8">{ways[8]}</way>')
        + f'<way id="9">{ways[9]}<tag k="landuse" v="grass"/></way><relation id="7">'
        f'<member type="way" ref="8" role="outer">{ways[8] if layout == "inside" else ""}</member>'
        '<tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>'
    )
    body = "".join(nodes) + others if layout == "plain" else others + "".join(nodes)
    generator = "" if layout == "plain" else "Overpass API"
    return f'<?xml version="1.0"?>\n<osm version="0.6" generator="{generator}">{body}</osm>'


def write_parquet(path, columns, geo):
    """`columns` are Arrow arrays."""
    from arro3.core import Table
    from arro3.io import write_parquet as write

    write(Table.from_pydict(columns), path, key_value_metadata={"geo": json.dumps(geo)} if geo else None)
    return path
