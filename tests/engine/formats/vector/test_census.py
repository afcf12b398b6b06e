import numpy as np
import shapely
from footprint_files import BARN, HOUSE, RD

from sam_recon.formats.vector.layers import write_layer
from sam_recon.spec.inputs import Site
from sam_recon.stages.building.site import read_census

SHED, HUT = shapely.box(155_040, 463_000, 155_044, 463_004), shapely.box(155_050, 463_000, 155_054, 463_004)


def register(path, shapes, statuses=None):
    columns = {"id": np.array(list(shapes)), "status": np.array(statuses or [None] * len(shapes), object)}
    write_layer(path, "pand", RD, "Polygon", list(shapes.values()), columns)
    return str(path)


def census(buildings, **options):
    return read_census(Site(survey="s.gpkg", buildings=buildings, out="p", **options), [HOUSE, HUT], RD)


def test_a_building_is_gone_when_it_is_demolished_renumbered_or_deleted(tmp_path):
    path = register(tmp_path / "a.gpkg", {"a": HOUSE, "b": BARN, "new": SHED}, [None, "Pand gesloopt", None])
    found = census(path)
    assert found.why_gone("a", HOUSE, True) is None
    assert "demolished" in found.why_gone("b", BARN, False)
    assert "new in its place" in found.why_gone("c", SHED, False)
    assert "no longer" in found.why_gone("d", HUT, True)
    assert found.why_gone("d", HUT, False) is None
    assert census(path, any_status=True).why_gone("b", BARN, True) is None


def test_a_selection_in_any_form_is_counted_as_its_whole_layer(tmp_path):
    path = register(tmp_path / "a.gpkg", {"a": HOUSE, "b": BARN})
    selection = register(tmp_path / "selection.gpkg", {"a": HOUSE})
    whole = census(path)
    for found in (census(path, ids=("a",)), census(f"{path}|subset=id = 'a'"), census(selection, neighbours=path)):
        assert (found.layer, found.ids) == (whole.layer, ("a", "b"))
    other_register = register(tmp_path / "other.gpkg", {"x": HOUSE})
    assert census(path, neighbours=other_register).ids == ("a", "b")


def test_a_feature_that_is_not_classed_as_a_building_stands_but_replaces_none(tmp_path):
    columns = {"osm_id": np.array(["1", "3"]), "building": np.array(["yes", None], object)}
    write_layer(tmp_path / "a.gpkg", "a", RD, "Polygon", [HOUSE, HUT], columns)
    found = census(f"{tmp_path / 'a.gpkg'}|subset=osm_id='1'")
    assert found.why_gone("3", HUT, True) is None
    assert found.why_gone("4", HUT, False) is None


def test_a_filter_that_changes_the_id_field_makes_it_another_source(tmp_path):
    write_layer(
        tmp_path / "a.gpkg", "a", RD, "Polygon", [HOUSE, BARN, HUT], {"name": np.array(["Barn", "Barn", "Mill"])}
    )
    whole, mill, barns = (census(f"{tmp_path / 'a.gpkg'}|subset={by}") for by in ("", "name='Mill'", "name='Barn'"))
    assert whole.source == barns.source != mill.source
