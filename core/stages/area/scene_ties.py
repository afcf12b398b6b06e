"""A survey's views and tie points as the search for buildings takes them: in metres, with their cues."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Survey
from ...geometry.cameras.tie_points import TiePoints
from ...methods.instances import Cues, cues_of
from ...run.workers import count_cores
from ...spec.area.instances import BuildingCues, TiedSurvey
from ...spec.errors import InputError
from ...spec.events import Listener
from ...spec.survey.orienting import FeatureOptions, SurveyPlace
from ...store.surveys.survey_stores import SurveyStore, survey_source
from ..survey.tie_points import survey_tie_points


@dataclass(frozen=True, eq=False)
class SceneTies:
    """Coordinates are the survey's times `unit_m`, which is 1 unless the survey has no scale."""

    views: list[View]
    ties: TiePoints
    cues: Cues
    unit_m: float


def open_survey(given: TiedSurvey, place: SurveyPlace) -> tuple[SurveyStore, Survey]:
    store = survey_source(given.survey, place.database, place.schema)
    survey = store.read()
    if not survey.has_scale and given.flown_at is None:
        raise InputError(
            "The survey has no scale, and buildings are told by their size. Say with --flown-at how high above the "
            "ground the photos were taken, roughly, or orient them again with --control-points."
        )
    return store, survey


def scene_ties(
    store: SurveyStore,
    survey: Survey,
    given: TiedSurvey,
    cues: BuildingCues,
    features: FeatureOptions,
    listener: Listener,
) -> SceneTies:
    ties = survey_tie_points(store, listener, features.workers or count_cores(), features)
    views, unit_m = [photo.view for photo in survey.photos], 1.0
    if not survey.has_scale and given.flown_at:
        above = np.median([view.centre[2] for view in views]) - np.median(ties.points[:, 2])
        if above <= 0:
            raise InputError(f"The photos of {store} do not look down on the scene. Buildings are found from the air.")
        unit_m = float(given.flown_at / above)
        views = [replace(view, centre=view.centre * unit_m) for view in views]
        ties = replace(ties, points=ties.points * unit_m)
    gsds_m = [view.gsd_m(np.median(ties.points[rows], axis=0)) for view, rows in zip(views, ties.seen) if len(rows)]
    return SceneTies(views, ties, cues_of(ties.points, ties.colours, float(np.median(gsds_m)), cues), unit_m)
