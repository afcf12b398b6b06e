import json

import numpy as np

from sam_recon.formats.clouds.ept import write_ept
from sam_recon.geometry.cloud import Cloud


def test_every_point_is_in_one_node_that_holds_its_place(tmp_path):
    rng = np.random.default_rng(0)
    points = (rng.random((200_000, 3)) * [20, 12, 0] + [155_000.3, 463_000.7, 70]).round(3)
    colours = rng.integers(0, 256, points.shape, np.uint8)
    write_ept(tmp_path / "cloud", Cloud(points, np.zeros_like(points), colours), "EPSG:28992")

    about = json.loads((tmp_path / "cloud" / "ept.json").read_bytes())
    counts = json.loads((tmp_path / "cloud" / "ept-hierarchy" / "0-0-0-0.json").read_bytes())
    corner, far = np.reshape(about["bounds"], (2, 3))
    offset = [field["offset"] for field in about["schema"][:3]]
    rows = []
    for key, count in counts.items():
        depth, *place = map(int, key.split("-"))
        node = np.fromfile(tmp_path / "cloud" / "ept-data" / f"{key}.bin", [("xyz", "<i4", 3), ("rgb", "<u2", 3)])
        xyz = node["xyz"] * about["schema"][0]["scale"] + offset
        within = (xyz - corner) / (far - corner) * 2**depth - place
        assert len(node) == count
        assert within.min() > -1e-6 and within.max() < 1 + 1e-6
        rows.append(np.column_stack([xyz.round(3), node["rgb"] >> 8]))
    assert len(counts) > 1
    assert np.array_equal(
        np.unique(np.concatenate(rows), axis=0), np.unique(np.column_stack([points, colours]), axis=0)
    )
