"""tie-points: the points of a whole survey with their tracks, for the user and for other stages."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...formats.base.destination import destination
from ...formats.clouds.laz import write_cloud
from ...geometry.arrays import Array
from ...geometry.cameras.no_scale import warn_of_no_scale
from ...geometry.cameras.survey import Survey
from ...geometry.cameras.tie_points import TiePoints
from ...geometry.cloud import Cloud
from ...methods.sfm.photo_matching import guided_matches
from ...methods.sfm.photo_pairs import Pair, overlapping_pairs
from ...methods.sfm.tracks import triangulated_on
from ...methods.views.level import ground_outline
from ...run.workers import count_cores
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import FeatureOptions, SurveyPlace, TiePointFiles
from ...store.surveys.survey_stores import SurveyStore, survey_source
from .photo_work import PhotoWork

_TOLERANCE_PX = 2.0  # in the picture that the features were found in
_MIN_POINTS = 20


def tie_points(
    files: TiePointFiles, options: FeatureOptions, place: SurveyPlace, listener: Listener
) -> dict[str, str | int]:
    out = destination(files.out, (".laz",), ())
    store = survey_source(files.survey, place.database, place.schema)
    ties = survey_tie_points(store, listener, options.workers or count_cores(), options, files.again)
    survey = store.read()
    write_tie_point_cloud(out, ties, survey)
    listener(Message(f"Wrote {len(ties):,} tie points to {out}."))
    return {"out": str(out), "points": len(ties)}


def survey_tie_points(
    store: SurveyStore, listener: Listener, threads: int = 1, options: FeatureOptions | None = None, again: bool = False
) -> TiePoints:
    """Those that the survey holds. Else they are triangulated on its poses, and kept in it if it can be written."""
    survey = store.read()
    warn_of_no_scale(survey.crs, listener)
    if not again and (kept := store.read_tie_points()) is not None:
        return kept
    ties = _triangulated(survey, PhotoWork(options or FeatureOptions(), threads, listener))
    if len(ties) < _MIN_POINTS:
        raise InputError(
            f"The photos of {store} share only {len(ties)} tie points. Check that they are where the survey expects "
            "them, and that they overlap. If the orientation is rough, make a new one with Orient photos."
        )
    try:
        store.write_tie_points(ties)
    except OSError as error:
        listener(Message(f"The tie points were not kept for the next run: {error}", warning=True))
        return ties
    # As a later run will read them, so that it gives the same result.
    return store.read_tie_points() or ties


def write_tie_point_cloud(path: Path, ties: TiePoints, survey: Survey) -> None:
    """A tie point has no normal, so it gets the mean direction to the cameras that see it."""
    towards = np.zeros_like(ties.points)
    for photo, seen in zip(survey.photos, ties.seen):
        sights = photo.view.centre - ties.points[seen]
        towards[seen] += sights / np.linalg.norm(sights, axis=1, keepdims=True)
    towards /= np.maximum(np.linalg.norm(towards, axis=1, keepdims=True), 1e-9)
    write_cloud(path, Cloud(ties.points, towards, ties.colours), survey.crs)


def _triangulated(survey: Survey, work: PhotoWork) -> TiePoints:
    views = [photo.view for photo in survey.photos]
    features = work.features([(photo.path, photo.view.camera) for photo in survey.photos], (0.0, 0.5))
    levels = np.array([photo.ground_z or 0.0 for photo in survey.photos])
    outlines = [ground_outline(view, z) if len(feature) else None for view, z, feature in zip(views, levels, features)]
    pairs = sorted(
        pair for pair in overlapping_pairs(views, outlines, levels) if all(features[index] for index in pair)
    )
    tolerance_px = _TOLERANCE_PX * float(
        np.median([feature.pixel_size for feature in features if len(feature)] or [1.0])
    )

    def matched(pair: Pair) -> Array:
        return guided_matches([views[index] for index in pair], [features[index] for index in pair], tolerance_px)

    matches = dict(zip(pairs, work.each(matched, pairs, "Matching photos", (0.5, 0.95))))
    work.listener(Progress(0.95, "Triangulating tie points"))
    return triangulated_on(views, features, matches, tolerance_px)
