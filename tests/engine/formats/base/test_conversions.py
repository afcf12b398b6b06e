import numpy as np
import pytest
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.transformer import TransformerGroup

from sam_recon.formats.base.crs import (
    azimuth_deg,
    check_positions,
    conversion,
    height_unit_m,
    reprojected,
    survey_crs,
    vertical_part,
)
from sam_recon.formats.base.globe import globe_for
from sam_recon.spec.results.exporting import Heights

WGS_84 = "EPSG:4326"
RD_STRING = (
    "+proj=sterea +lat_0=52.1561605555556 +lon_0=5.38763888888889 +k=0.9999079 +x_0=155000 +y_0=463000 +ellps=bessel"
)
RD_SHIFT = " +towgs84=565.417,50.3319,465.552,-0.398957,0.343988,-1.8774,4.0725"


def converted(place, target, source=WGS_84):
    notes = []
    return shapely.get_coordinates(reprojected(shapely.points([place]), source, target, notes.append))[0], notes


def on_map(place, crs):
    return np.array(Transformer.from_crs(WGS_84, crs, always_xy=True).transform(*place))


@pytest.mark.parametrize("text", [RD_STRING, RD_STRING + RD_SHIFT, CRS(RD_STRING).to_wkt("WKT1_ESRI")])
def test_a_crs_without_a_datum_is_the_one_system_that_fits(text):
    assert survey_crs(text) == "EPSG:28992"
    xy, notes = converted((5.85, 50.86), text)
    assert (xy, notes) == (pytest.approx(on_map((5.85, 50.86), "EPSG:28992"), abs=1e-3), [])


def test_among_several_datums_the_place_decides():
    text = "+proj=utm +zone=32 +ellps=intl"  # ED50 in Europe, and another in Libya
    assert not survey_crs(text).startswith("EPSG")
    assert converted((9, 52), text)[0] == pytest.approx(on_map((9, 52), "EPSG:23032"), abs=1e-3)


def test_a_bare_global_ellipsoid_is_wgs_84():
    xy, _ = converted((5.85, 50.86), "EPSG:28992", "+proj=longlat +ellps=WGS84")
    assert xy == pytest.approx(on_map((5.85, 50.86), "EPSG:28992"), abs=0.5)


def test_a_shift_of_its_own_is_not_overruled():
    text = RD_STRING + " +towgs84=500,0,400"
    assert converted((5.85, 50.86), text)[0] == pytest.approx(on_map((5.85, 50.86), text), abs=1e-3)


def test_a_datum_that_cannot_be_told_gets_a_warning():
    (note,) = converted((5, 52), "+proj=tmerc +lon_0=5.1 +ellps=bessel")[1]
    assert "has no datum. Give its EPSG code" in note


@pytest.mark.filterwarnings("ignore:Best transformation")
def test_a_missing_grid_is_named_with_the_accuracy():
    notes = converted((1.31, 52.63), "EPSG:27700")[1]
    if TransformerGroup(WGS_84, "EPSG:27700").best_available:
        assert notes == []
    else:
        assert all(words in notes[0] for words in ("about 2 m", "uk_os_OSTN15_NTv2_OSGBtoETRS.tif", "cdn.proj.org"))


def test_a_poor_conversion_says_so_and_a_good_one_does_not():
    assert "about 4 m" in converted((9, 45), "EPSG:3003")[1][0]
    assert converted((5, 52), "EPSG:32631")[1] == converted((5, 52), "EPSG:28992", "EPSG:4258")[1] == []
    assert conversion(WGS_84, "EPSG:32631", np.array([5, 52])).accuracy_m == 0


@pytest.mark.parametrize(
    ("crs", "named", "metres"),
    [
        ("EPSG:6347+6360", None, 1200 / 3937),
        ("EPSG:6347", "Foot_US", 1200 / 3937),
        ("EPSG:7415", "centimeters", 0.01),
        (None, "feet", 0.3048),
        ("EPSG:32631+5715", None, -1),
        ("EPSG:2263", "", None),
    ],
)
def test_the_unit_of_heights(crs, named, metres):
    assert height_unit_m(crs, named) == pytest.approx(metres)


def test_the_vertical_part_is_given_in_metres():
    found = [vertical_part(crs) for crs in ("EPSG:7415", "EPSG:6347+6360", "EPSG:28992", "EPSG:4979")]
    assert found == ["EPSG:5709", "EPSG:5703", None, None]


@pytest.mark.parametrize(
    ("crs", "place"),
    [("EPSG:2048", (19, -34)), ("EPSG:5513", (24.83, 49)), ("EPSG:3006", (15, 60)), ("EPSG:3031", (0, -80))],
)
def test_azimuths_are_from_north_whichever_way_the_axes_point(crs, place):
    bearings = np.array([20.0, 110, 250])
    ends = Geod(ellps="WGS84").fwd(*np.tile(place, (3, 1)).T, bearings, np.full(3, 10))[:2]
    assert azimuth_deg(on_map(ends, crs).T - on_map(place, crs), crs) == pytest.approx(bearings, abs=0.1)


def test_a_map_with_mirrored_axes_gets_a_warning():
    notes = []
    check_positions(on_map((15, 50), "EPSG:5513")[None], "EPSG:5513", notes.append)
    assert "south and west" in notes[0]


def test_the_way_to_the_globe_has_the_same_doubts():
    heights = Heights(height_offset=43)
    assert globe_for(RD_STRING, heights, on_map((5, 52), "EPSG:28992")).doubts == ()
    assert "about 4 m" in globe_for("EPSG:3003", heights, on_map((9, 45), "EPSG:3003")).doubts[0]
