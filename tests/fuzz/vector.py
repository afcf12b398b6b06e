"""The readers of footprints and COCO files: `python tests/fuzz/vector.py TARGET -max_total_time=60`."""

import gzip
import json
import sys
from pathlib import Path

import numpy as np
import shapely
from harness import Target, main

sys.path.insert(0, str(Path(__file__).parents[1]))
import footprint_files as files
from footprint_files import BARN, HOUSE

from sam_recon.formats.images.coco import read_instances
from sam_recon.formats.vector import layers
from sam_recon.formats.vector.outline import valid_outline
from sam_recon.formats.vector.sources.overpass import write_in_order
from sam_recon.formats.vector.wkb import shapes_from_wkb


def written(contents):
    def seeds(folder):
        for name, content in contents().items():
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
            yield folder / name

    return seeds


def read_footprints(path):
    layers._remembered_contents.cache_clear()  # two inputs may have one size and time
    files.read(path)


def read_coco(path):
    for image in read_instances(path, (), "--categories", lambda _: None)[0]:
        for instance in image.instances:
            instance.outline()
            instance.mask((8, 8), image.size)


def read_wkb(path):
    valid_outline(shapes_from_wkb(np.array([path.read_bytes()], object))[0])


def city_json():
    whole = json.loads(files.city_json("a", HOUSE))
    building = whole["CityObjects"]["a"]
    building["geometry"][0]["semantics"] = {"surfaces": [{"type": "GroundSurface"}], "values": [[0] + [None] * 5]}
    parts = {"a": {"type": "Building", "children": ["b"], "attributes": {"h_maaiveld": 1.5, "status": "x"}}}
    body = {**whole, "CityObjects": {**parts, "b": {**building, "type": "BuildingPart"}}}
    head = {**whole, "CityObjects": {}, "vertices": [], "transform": {"scale": [1, 1, 1], "translate": [0, 0, 0]}}
    return {"a.json": files.city_json("a", HOUSE), "a.jsonl": f"{json.dumps(head)}\n{json.dumps(body)}"}


def coco():
    shapes = ([[1, 1, 6, 1, 6, 5]], {"size": [4, 4], "counts": [5, 2, 2, 2, 5]}, {"size": [4, 4], "counts": "52203"})
    results = [
        {"id": id, "image_id": 1, "category_id": 1, "score": 0.5, "bbox": [1, 1, 2, 2], "segmentation": shape}
        for id, shape in enumerate(shapes)
    ]
    images = [{"id": 1, "file_name": "a.jpg", "width": 8, "height": 8}]
    whole = {"images": images, "categories": [{"id": 1, "name": "roof"}], "annotations": results}
    return {"a.json": json.dumps(whole), "b.json": json.dumps(results)}


def gml():
    flat = f'<Pand gml:id="b"><n>1</n>{files.gml_surfaces("vlak", files.gml_polygon(files.in_crs(BARN)), "b")}</Pand>'
    return {
        "a.gml": files.gml(files.city_building("a", HOUSE)),
        "b.gml": files.gml(flat, crs="urn:ogc:def:crs:EPSG::4258"),
    }


def tables():
    binary = shapely.to_wkb(shapely.set_srid(BARN, 28992), hex=True, include_srid=True)
    return {
        "a.csv": f'id,geometry\na,"{files.in_crs(HOUSE)}"\n',
        "b.csv": f"title\nid;geom\na;SRID=28992;{HOUSE}\n".replace(";geom", "\tgeom").replace("a;", "a\t"),
        "c.csv": f"a,{binary}\n",
    }


def overpass():
    return {f"{layout}.osm": files.osm(layout) for layout in ("after", "inside")}


def archives(folder):
    layer = files.geojson(files.geojson_feature(HOUSE, id="a"))
    (folder / "a.geojson.gz").write_bytes(gzip.compress(layer.encode(), 0))
    return [folder / "a.geojson.gz", files.zipped(folder / "a.zip", {"in/a.geojson": layer, "b.txt": "b"})]


def parquet(folder):
    from arro3.core import Array, DataType

    columns = {"id": Array([1], DataType.int64()), "shape": Array([files.in_crs(HOUSE).wkb], DataType.binary())}
    geo = {"primary_column": "shape", "columns": {"shape": {"encoding": "WKB"}}}
    return [files.write_parquet(folder / "a.parquet", columns, geo)]


def binary():
    faces = [files.wkb_ring(1017, ring) for ring in files.triangles(files.faces(HOUSE)[:3])]
    arc = files.wkb(8, [np.array(xy, "<f8").tobytes() for xy in ((0, 0), (2, 0), (0, 0))])
    return {"tin": files.wkb(1016, faces), "curves": files.wkb(7, [files.wkb(10, [arc]), HOUSE.boundary.wkb])}


if __name__ == "__main__":
    main(
        {
            "cityjson": Target(written(city_json), read_footprints),
            "coco": Target(written(coco), read_coco),
            "gml": Target(written(gml), read_footprints),
            "csv": Target(written(tables), read_footprints),
            "overpass": Target(written(overpass), lambda path: write_in_order(path, path.with_suffix(".copy"))),
            "archives": Target(archives, read_footprints),
            "parquet": Target(parquet, read_footprints),
            "wkb": Target(written(binary), read_wkb),
        }
    )
