import pytest
import shapely

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.cameras.survey import Footprint, Photo
from sam_recon.methods.views.height_search import search_heights
from sam_recon.methods.views.level import has_stereo_pair
from sam_recon.spec.errors import BuildingError

HOUSE = Footprint("house", shapely.box(-5, -4, 5, 4))
CAMERA = Camera.pinhole(400, 300, 8000, 200, 150)


def looking_from(*azimuths):
    """At ground that lies at 70 m, which the survey does not know."""
    views = (View(str(a), CAMERA, rotation_from(a, 45), 600 * direction(a, 45) + (0, 0, 70)) for a in azimuths)
    return [Photo(view, "camera", None, None) for view in views]


@pytest.mark.parametrize(
    ("azimuths", "cause", "is_stereo"),
    [
        ((0, 90, 180, 270), "Of the 4 photos.*all look at it from different sides", False),
        ((0, 5, 10), "Of the 3 photos.*no ground level, so the search began at 0 m", True),
        ((0,), "Fewer than two", False),
    ],
)
def test_a_failed_search_names_the_cause_that_it_checked(azimuths, cause, is_stereo):
    photos = looking_from(*azimuths)
    assert has_stereo_pair([photo.view for photo in photos]) == is_stereo
    with pytest.raises(BuildingError, match=cause):
        search_heights(HOUSE, 0.0, photos, stereo=None)
