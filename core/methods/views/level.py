"""The rough level of the ground in each photo: where the search for a building's height starts."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.arrays import Array, Image, Points
from ...geometry.cameras.camera import View

# The whole frame in grey, this many times smaller; None if the photo cannot be read.
Loader = Callable[[View, int], "Image | None"]

_MIN_POINTS = 12
_MAX_POINTS = 20_000
_GROUND_PERCENTILE = 25  # under the roofs and trees, above the false matches
_MAX_PLACES = 12
_PHOTOS_A_PLACE = 10
_MIN_PLACES = 3
_PARTNER_RANKS = (0, 1, 3)  # the nearest photo overlaps most, but may be too near for a depth
_MAX_TURN_DEG = 40.0
_MAX_SIDE_PX = 1200
_MAX_FEATURES = 2000
_RATIO = 0.8
_MAX_MISS_PX = 2.5
_MIN_CONVERGENCE_DEG = 1.0
_REACH = 6.0  # a photo's outline ends this many flying heights from the camera


@dataclass(frozen=True, eq=False)
class _Features:
    centre: Array
    rays: Points  # unit directions in the world
    descriptors: Array
    focal_px: float


def levels_from_points(views: Sequence[View], points: Points) -> list[float] | None:
    """A low percentile of the points in each frame. None if no photo shows enough of them."""
    points = points[np.isfinite(points).all(axis=1)]
    points = points[:: max(1, len(points) // _MAX_POINTS)]
    if len(points) < _MIN_POINTS:
        return None
    heights = (points[view.sees(points), 2] for view in views)
    levels = [np.percentile(z, _GROUND_PERCENTILE) if len(z) >= _MIN_POINTS else np.nan for z in heights]
    return _filled_from_nearest(views, np.array(levels))


def levels_from_outlines(views: Sequence[View], outlines: Mapping[str, shapely.Geometry]) -> list[float] | None:
    """The height at which each frame covers as much ground as its outline in the flight plan."""
    levels = np.full(len(views), np.nan)
    for index, view in enumerate(views):
        offsets, clipped = _border_one_metre_down(view)
        if view.name in outlines and not clipped:
            flying_height = np.sqrt(outlines[view.name].area / shapely.Polygon(offsets).area)
            levels[index] = view.centre[2] - flying_height
    return _filled_from_nearest(views, levels)


def ground_outline(view: View, level: float) -> shapely.Geometry | None:
    """What the photo shows of level ground, cut off before the horizon. None if it shows none."""
    flying_height = view.centre[2] - level
    offsets, _ = _border_one_metre_down(view)
    if flying_height <= 0 or ((np.linalg.norm(offsets, axis=1) > 0.999 * _REACH).all() and view.axis[2] >= 0):
        return None
    hull = shapely.multipoints(view.centre[:2] + flying_height * offsets).convex_hull.simplify(0.01)
    return hull if hull.area > 0 else None


def stereo_points(views: Sequence[View], load: Loader, progress: Callable[[float], None]) -> Points:
    """Points matched in a bounded number of stereo pairs spread over the survey, on the delivered poses."""
    centres, axes = np.array([view.centre for view in views]), np.array([view.axis for view in views])
    features: dict[int, _Features | None] = {}

    def described(index: int) -> _Features | None:
        if index not in features:
            features[index] = _features(views[index], load)
        return features[index]

    found: list[Points] = []
    wanted = max(_MIN_PLACES, len(views) // _PHOTOS_A_PLACE)
    for tried, index in enumerate(_spread(centres, _MAX_PLACES)):
        if len(found) == wanted:
            break
        progress(max(tried / _MAX_PLACES, len(found) / wanted))
        for partner in _partners(index, centres, axes):
            if (first := described(index)) and (other := described(partner)):
                points = _triangulated(first, other)
                if len(points) >= _MIN_POINTS:
                    found.append(points)
                    break
    return np.concatenate([np.empty((0, 3)), *found])


def has_stereo_pair(views: Sequence[View]) -> bool:
    """Whether `stereo_points` has anything to match."""
    centres, axes = np.array([view.centre for view in views]), np.array([view.axis for view in views])
    return any(_partners(index, centres, axes) for index in range(len(views)))


def _filled_from_nearest(views: Sequence[View], levels: Array) -> list[float] | None:
    """Photos without a level take that of the photo which looks at the nearest ground."""
    known = np.isfinite(levels)
    if not known.any():
        return None
    typical = np.median(levels[known])
    targets = np.array([view.centre[:2] + (view.centre[2] - typical) * _one_metre_down(view.axis) for view in views])
    nearest = KDTree(targets[known]).query(targets)[1]
    return [round(float(level), 2) for level in np.where(known, levels, levels[known][nearest])]


def _one_metre_down(rays: Array) -> Array:
    """How far aside rays go while they drop one metre, up to the reach."""
    aside = np.linalg.norm(rays[..., :2], axis=-1, keepdims=True)
    return rays[..., :2] / np.maximum(-rays[..., 2:], np.maximum(aside / _REACH, 1e-12))


def _border_one_metre_down(view: View) -> tuple[Array, bool]:
    """The edge of the frame on a plane one metre under the camera, and whether the reach cuts it."""
    offsets = _one_metre_down(view.rays(view.camera.border()))
    within = np.linalg.norm(offsets, axis=1) < 0.999 * _REACH
    return offsets[np.isfinite(offsets).all(axis=1)], not within.all()


def _spread(centres: Points, count: int) -> list[int]:
    """The most central photo, then each time the one farthest from those chosen."""
    chosen = [int(np.linalg.norm(centres - centres.mean(axis=0), axis=1).argmin())]
    distance = np.full(len(centres), np.inf)
    while len(chosen) < min(count, len(centres)):
        distance = np.minimum(distance, np.linalg.norm(centres - centres[chosen[-1]], axis=1))
        chosen.append(int(distance.argmax()))
    return list(dict.fromkeys(chosen))


def _partners(index: int, centres: Points, axes: Points) -> list[int]:
    """Near photos that look the same way."""
    distance = np.linalg.norm(centres - centres[index], axis=1)
    alike = np.flatnonzero((axes @ axes[index] > np.cos(np.radians(_MAX_TURN_DEG))) & (distance > 0))
    nearest = alike[np.argsort(distance[alike], kind="stable")]
    return [int(nearest[rank]) for rank in _PARTNER_RANKS if rank < len(nearest)]


def _features(view: View, load: Loader) -> _Features | None:
    side = max(view.camera.width, view.camera.height)
    image = load(view, next((factor for factor in (1, 2, 4) if side <= factor * _MAX_SIDE_PX), 8))
    if image is None:
        return None
    keypoints, descriptors = cv2.SIFT.create(_MAX_FEATURES, contrastThreshold=0.02).detectAndCompute(image, None)
    if len(keypoints) < _MIN_POINTS:
        return None
    camera = view.camera.resized(image.shape[1], image.shape[0])
    rays = camera.rays(np.array([keypoint.pt for keypoint in keypoints]) + 0.5) @ view.rotation
    return _Features(view.centre, rays / np.linalg.norm(rays, axis=1, keepdims=True), descriptors, camera.focal_px)


def _triangulated(first: _Features, second: _Features) -> Points:
    """Where the rays of distinctive matches meet, if they do."""
    candidates = cv2.BFMatcher(cv2.NORM_L2).knnMatch(first.descriptors, second.descriptors, k=2)
    matches = [(a.queryIdx, a.trainIdx) for a, b in candidates if a.distance < _RATIO * b.distance]
    pairs = np.array(matches, int).reshape(-1, 2)
    a, b = first.rays[pairs[:, 0]], second.rays[pairs[:, 1]]
    cosine = (a * b).sum(axis=1)
    wide = cosine < np.cos(np.radians(_MIN_CONVERGENCE_DEG))
    a, b, cosine = a[wide], b[wide], cosine[wide]
    baseline = second.centre - first.centre
    along_a = (a @ baseline - cosine * (b @ baseline)) / (1 - cosine**2)
    along_b = cosine * along_a - b @ baseline
    on_a, on_b = first.centre + along_a[:, None] * a, second.centre + along_b[:, None] * b
    allowed = _MAX_MISS_PX * np.minimum(along_a / first.focal_px, along_b / second.focal_px)
    meeting = np.linalg.norm(on_a - on_b, axis=1) < allowed  # never true behind a camera
    # With wrong poses a few rays meet by chance, at any depth.
    return (on_a + on_b)[meeting] / 2 if meeting.sum() >= len(pairs) / 4 else np.empty((0, 3))
