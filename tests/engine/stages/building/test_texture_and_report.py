import base64
import json
import re
import shutil
from html.parser import HTMLParser

import numpy as np
import pytest

from sam_recon.formats.meshes.foreign_mesh import read_any_mesh, read_textured_mesh
from sam_recon.geometry.meshes.textured import Page

HOUSE = 0


class Content(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + "|"


@pytest.fixture
def house(reconstructed, tmp_path):
    """A copy of the project, and of one building in it."""
    name = reconstructed.ids[HOUSE]
    others = shutil.ignore_patterns(*reconstructed.ids[1:], ".cache")
    return shutil.copytree(reconstructed.project, tmp_path / "project", ignore=others) / name


def report_of(folder):
    return json.loads((folder / "report.json").read_bytes())


def run(engine, stage, folder, *words):
    return engine(stage, "--project", folder.parent, "--ids", report_of(folder)["id"], "--workers", 1, *words)


def test_every_building_has_its_mesh_with_photos_on_it(reconstructed):
    for name in reconstructed.ids:
        folder, report = reconstructed.project / name, reconstructed.report(name)
        model = read_textured_mesh(folder / "textured.glb", pytest.fail)
        mesh = read_any_mesh(folder / "mesh.ply")
        assert model.mesh.triangles + report["origin"] == pytest.approx(mesh.triangles, abs=1e-4)
        figures = report["figures"]["texture"]
        assert figures["textured_share"] > 0.8 and figures["photo_shares"].keys() <= report["photo_stamps"].keys()
        assert model.texture.pages[0].image.std(axis=(0, 1)).min() > 5


def test_the_page_needs_no_other_file_and_tells_what_was_measured(reconstructed):
    name = reconstructed.ids[HOUSE]
    page, report = Content(reconstructed.project / name / "report.html"), reconstructed.report(name)
    pictures = [Page(base64.b64decode(own.removeprefix("data:image/jpeg;base64,"))).image for own in page.addresses]
    assert len(pictures) == 12 and min(map(np.std, pictures)) > 5 and "svg" in page.tags
    assert all(photo in page.text for photo in report["photo_stamps"])
    assert f"support|{report['figures']['mesh']['seen_share']:.0%}" in page.text
    assert f"match-dense|{report['cpu_seconds']['match-dense']:.1f}" in page.text
    assert 0 < float(re.search(r"median\|([\d.]+) m", page.text)[1]) < 0.1


def test_texturing_again_keeps_the_proxy_and_the_status(engine, house):
    run(engine, "texture", house, "--max-texture-size", 128)
    assert max(report_of(house)["figures"]["texture"]["texture_px"]) <= 128
    assert report_of(house)["status"] == "ok" and not (house / "report.html").exists()
    assert not run(engine, "proxy", house).started


def test_a_failed_texture_leaves_the_building_ok_and_the_page_says_why_as_text(engine, house):
    crops = json.loads((house / "crops.json").read_bytes())
    (house / "colmap" / "images" / crops[0]["file"]).write_bytes(b"not a picture")
    run(engine, "texture", house, "--no-level-seams")
    report = report_of(house)
    assert (report["status"], report["failed_stage"]) == ("ok", "texture") and "damaged" in report["reason"]

    hostile = "<script>x</script> &amp;"
    report["photo_stamps"][hostile] = ""
    (house / "report.json").write_text(json.dumps(report | {"reason": report["reason"] + hostile}))
    run(engine, "report", house)
    page = Content(house / "report.html")
    assert "damaged" in page.text and page.text.count(hostile) == 2 and "script" not in page.tags
    assert engine("export", "--project", house.parent, "--out", house.parent / "out").outputs["buildings"] == 1


def test_a_failed_page_leaves_the_building_ok(engine, house):
    (house / "report.html").unlink()
    (house / "dense.laz").write_bytes(b"cut")
    run(engine, "report", house)
    assert (report_of(house)["status"], report_of(house)["failed_stage"]) == ("ok", "report")


def test_a_fallback_has_a_page_with_its_proxy(engine, house):
    (house / "report.json").write_text(json.dumps(report_of(house) | {"failed_stage": "crop", "reason": "No photos."}))
    run(engine, "report", house)
    page = Content(house / "report.html")
    assert len(page.addresses) == 1 and "No photos." in page.text and report_of(house)["status"] == "fallback"
