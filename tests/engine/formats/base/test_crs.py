import numpy as np
import pytest
from pyproj import CRS

from sam_recon.formats.base.crs import check_positions, survey_crs
from sam_recon.spec.errors import InputError


def test_a_crs_goes_by_its_code_where_it_has_one():
    assert survey_crs("epsg:28992") == survey_crs(CRS(28992).to_wkt("WKT1_ESRI")) == "EPSG:28992"
    assert survey_crs("EPSG:28992+5709") == "EPSG:7415"
    custom = "+proj=tmerc +lon_0=5.1 +lat_0=52 +ellps=GRS80 +units=m"
    assert CRS(survey_crs(custom)) == CRS(custom)


@pytest.mark.parametrize(
    ("crs", "message"),
    [
        ("EPSG:4326", "WGS 84.*geographic"),
        ("EPSG:4978", "not a map projection"),
        ("EPSG:2263", "US survey foot"),
        ("EPSG:26918+6360", "US survey foot"),
        ("EPSG:0", "unknown"),
    ],
)
def test_an_unusable_crs_is_refused_by_name(crs, message):
    with pytest.raises(InputError, match=message):
        survey_crs(crs)


@pytest.mark.parametrize(
    ("crs", "xy"),
    [
        ("EPSG:7415", (190_161, 344_365)),
        ("EPSG:2180", (340_614, 548_173)),
        ("EPSG:3460", (1_967_000, 3_875_000)),
    ],
)
def test_cameras_in_the_area_of_use_pass_silently(crs, xy):
    warnings = []
    check_positions(np.array([xy], float), crs, warnings.append)
    assert warnings == []


def test_a_stretched_utm_zone_only_warns():
    warnings = []
    check_positions(np.array([[870_000.0, 6_120_000]]), "EPSG:32632", warnings.append)
    assert len(warnings) == 1 and "outside the area of EPSG:32632" in warnings[0]


@pytest.mark.parametrize(
    ("crs", "xy", "message"),
    [
        ("EPSG:28992", (3, -2), "local frame"),
        ("EPSG:25831", (3, -2), "local frame"),
        ("EPSG:28992", (640_509, 5_773_380), "CRS is probably wrong"),
        ("EPSG:25831", (5_773_380, 640_509), "X and Y are swapped"),
    ],
)
def test_cameras_far_outside_name_the_likely_cause(crs, xy, message):
    with pytest.raises(InputError, match=message):
        check_positions(np.array([xy], float), crs, pytest.fail)
