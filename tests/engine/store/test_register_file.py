import sqlite3
from contextlib import closing

import pytest
from shapely import MultiPolygon, box

from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import layer_names, write_layer
from sam_recon.geometry.finding import Finding
from sam_recon.store.register_file import is_register_file, write_findings

CRS = "EPSG:28992"


def finding(id, kind, x):
    outline = box(155_000 + x, 463_000, 155_010 + x, 463_010)
    return Finding(id, kind, outline, None if kind == "new" else outline)


def sql(path, *statements):
    with closing(sqlite3.connect(path)) as database, database:
        for function in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):
            database.create_function(function, 1, lambda _: None)
        return [database.execute(statement).fetchall() for statement in statements][-1]


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "register.gpkg"
    write_findings(path, CRS, [finding("a'; --", "larger", 0), finding("b", "gone", 20), finding("", "new", 40)])
    sql(
        path,
        'ALTER TABLE findings ADD COLUMN "seen ""by""" TEXT(20)',
        """UPDATE findings SET verdict = 'accepted', note = 'één', "seen ""by\""" = 'Zoë' WHERE finding <> 'gone'""",
        "UPDATE findings SET verdict = 'rejected' WHERE finding = 'gone'",
    )
    return path


def marks(path):
    return sql(path, 'SELECT id, verdict, note, "seen ""by""" FROM findings')


def test_marks_added_columns_other_layers_and_the_ids_of_new_buildings_survive_a_rerun(path):
    write_layer(path, "mine", CRS, "Polygon", [box(0, 0, 1, 1)], {})
    again = [finding("", "new", 80), finding("", "new", 41), finding("b", "gone", 20), finding("7", "larger", 0)]
    assert write_findings(path, CRS, again)[1] == 0
    assert marks(path) == [
        ("new-2", None, None, None),
        ("new-1", "accepted", "één", "Zoë"),
        ("b", "rejected", None, None),
        ("7", "accepted", "één", "Zoë"),
    ]
    assert "mine" in layer_names(str(path))


def test_a_verdict_does_not_pass_to_another_kind_of_finding_and_waits_for_its_own(path):
    assert write_findings(path, CRS, [finding("a'; --", "smaller", 0)])[1] == 3
    assert marks(path) == [("a'; --", None, None, None)]
    assert write_findings(path, CRS, [finding("a'; --", "larger", 0), finding("", "new", 40)])[1] == 1
    assert marks(path) == [("a'; --", "accepted", "één", "Zoë"), ("new-1", "accepted", "één", "Zoë")]


def test_as_footprints_the_file_gives_the_buildings_that_stand(path):
    sql(path, "UPDATE findings SET verdict = 'rejected' WHERE finding = 'new'")
    again = [finding("a", "larger", 0), finding("b", "gone", 20), finding("", "new", 40), finding("c", "gone", 60)]
    write_findings(path, CRS, [*again, finding("", "new", 80), Finding("faulty", "unseen", MultiPolygon(), None)])
    assert [own.id for own in read_footprints(str(path), CRS, warn=print) if own.outline] == ["a", "b", "new-2"]


def test_a_register_of_the_user_is_not_taken_for_an_earlier_result(path, tmp_path):
    write_layer(tmp_path / "own.gpkg", "findings", CRS, "Polygon", [box(0, 0, 1, 1)], {})
    (tmp_path / "text.gpkg").write_text("mine")
    assert [is_register_file(own) for own in (path, tmp_path / "own.gpkg", tmp_path / "text.gpkg")] == [1, 0, 0]
