"""orient-photos: from a folder of photos to a survey, by structure from motion."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby
from pathlib import Path

import numpy as np
import pycolmap

from ...formats.base.crs import vertical_part
from ...formats.base.destination import destination
from ...formats.base.listing import first_few
from ...formats.images.exif import Exif, read_exif
from ...formats.images.photo_names import FORMATS, photo_files, without_copies
from ...formats.images.photos import photo_size
from ...formats.vector.layers import layer_source
from ...geometry.arrays import Array
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo, Survey
from ...geometry.cameras.tie_points import TiePoints
from ...methods.sfm.georeferencing import Block, georeferenced
from ...methods.sfm.mapping import Lens, mapped_models
from ...methods.sfm.photo_features import PhotoFeatures
from ...methods.sfm.photo_matching import likeness, verified_matches
from ...methods.sfm.photo_pairs import Pair, gps_pairs, lookalike_pairs, sequence_pairs
from ...methods.sfm.tracks import reprojection_px
from ...methods.views.level import ground_outline, levels_from_points
from ...run.workers import count_cores
from ...spec.errors import InputError, PhotoError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import BarePhotos, FeatureOptions, SurveyPlace
from ...store.surveys.survey import FLIGHT_PLANS
from ...store.surveys.survey_points import RESIDUALS
from ...store.surveys.survey_stores import survey_destinations
from .photo_work import PhotoWork
from .reference import read_reference
from .tie_points import write_tie_point_cloud

LEAST_SHARE = 0.2
_MIN_PHOTOS = 3
_FEATURES, _PAIRS, _MATCHES, _POSES = 0.3, 0.35, 0.65, 0.92  # progress
_LEVEL_LOOK = 0.35  # the sine of the steepest look that may show more wall than ground


@dataclass(frozen=True)
class _Shot:
    name: str
    path: Path
    size: tuple[int, int]
    exif: Exif

    @property
    def lens(self) -> Lens:
        focal = f" {self.exif.focal_mm:g} mm" if self.exif.focal_mm else ""
        return Lens((self.exif.camera or "camera") + focal, *self.size, self.exif.focal_px)


def orient_photos(
    bare: BarePhotos, options: FeatureOptions, place: SurveyPlace, listener: Listener
) -> dict[str, str | int]:
    stores = survey_destinations(bare.out, place.database, place.schema)
    cloud = destination(bare.tie_points, (".laz",), [bare.control_points]) if bare.tie_points else None
    folder, work = Path(bare.images).resolve(), PhotoWork(options, options.workers or count_cores(), listener)
    shots = _shots(folder, listener)
    reference = read_reference(bare, {shot.name: shot.size for shot in shots}, [shot.exif for shot in shots], listener)

    features = work.features([(shot.path, Camera.pinhole(*shot.size, 1, 0, 0)) for shot in shots], (0.0, _FEATURES))
    matches = _matches(shots, features, _pairs(bare, features, reference.plan, work), work)
    model = _largest_model(shots, features, matches, listener)

    listener(Progress(_POSES, "Placing the survey"))
    block = Block(model, [shot.name for shot in shots], np.array([shot.exif.top for shot in shots]), features)
    placed = georeferenced(block, reference, bare.height_offset, listener)
    survey = Survey(placed.crs, _photos(shots, placed.views, placed.ties), vertical_part(placed.crs))
    outlines = [ground_outline(photo.view, photo.ground_z or 0.0) for photo in survey.photos]
    for store in reversed(stores):  # the file first, so that a lost connection does not cost the work
        store.write(survey, folder, outlines, {}, placed.residuals, placed.ties)
    listener(Progress(1.0))
    listener(
        Message(
            f"Oriented {len(survey.photos)} of {len(shots)} photos into {' and '.join(map(str, stores))}, with "
            f"{len(placed.ties):,} tie points at {reprojection_px(placed.views, placed.ties):.2f} px."
        )
    )

    outputs: dict[str, str | int] = {"photos": len(survey.photos), "points": len(placed.ties), "placed_by": placed.by}
    if cloud:
        write_tie_point_cloud(cloud, placed.ties, survey)
        outputs["tie_points"] = str(cloud)
    if bare.out:
        out = Path(bare.out).absolute()
        outputs |= {"out": str(out), "photo_footprints": layer_source(out, FLIGHT_PLANS)}
        if placed.residuals:
            outputs["residuals_layer"] = layer_source(out, RESIDUALS)
    return outputs


def _shots(folder: Path, listener: Listener) -> list[_Shot]:
    """In the order in which they were taken, if all say when. Else by name, with 9 before 10."""
    shots = []
    by_folder = groupby(
        (file for file in photo_files(folder) if not file.name.startswith(".")), lambda file: file.parent
    )
    for path in (file for _, files in by_folder for file in without_copies(list(files))):
        try:
            size = photo_size(path)
            shots.append(_Shot(path.relative_to(folder).as_posix(), path, size, read_exif(path, size)))
        except PhotoError as error:
            listener(Message(str(error), warning=True))
    if len(shots) < _MIN_PHOTOS:
        raise InputError(
            f"{folder} has {len(shots)} usable photo(s), and orienting takes at least {_MIN_PHOTOS}. "
            f"Give a folder of {FORMATS} files."
        )
    shots.sort(key=lambda shot: re.sub("[0-9]+", lambda digits: digits[0].zfill(20), shot.name))
    return sorted(shots, key=lambda shot: shot.exif.taken) if all(shot.exif.taken for shot in shots) else shots


def _pairs(bare: BarePhotos, features: Sequence[PhotoFeatures], plan: Array, work: PhotoWork) -> list[Pair]:
    def alike(pair: Pair) -> int:
        return likeness(features[pair[0]], features[pair[1]])

    def compared(pairs: list[Pair]) -> list[int]:
        return work.each(alike, pairs, "Choosing pairs", (_FEATURES, _PAIRS))

    if bare.pairs == "all":
        return list(combinations(range(len(features)), 2))
    return sorted(sequence_pairs(len(features)) | gps_pairs(plan) | lookalike_pairs(plan, compared))


def _matches(
    shots: Sequence[_Shot], features: Sequence[PhotoFeatures], pairs: Sequence[Pair], work: PhotoWork
) -> dict[Pair, pycolmap.TwoViewGeometry]:
    def matched(pair: Pair) -> pycolmap.TwoViewGeometry | None:
        return verified_matches(
            [shots[index].lens.first_guess() for index in pair], [features[index] for index in pair]
        )

    found = work.each(matched, pairs, "Matching photos", (_PAIRS, _MATCHES))
    return {pair: geometry for pair, geometry in zip(pairs, found) if geometry is not None}


def _largest_model(
    shots: Sequence[_Shot],
    features: Sequence[PhotoFeatures],
    matches: dict[Pair, pycolmap.TwoViewGeometry],
    listener: Listener,
) -> pycolmap.Reconstruction:
    """Names the photos that it lacks. Raises InputError if that is nearly all."""
    done = 0

    def registered() -> None:
        nonlocal done
        done = min(done + 1, len(shots))
        listener(Progress(_MATCHES + (_POSES - _MATCHES) * done / len(shots), "Orienting photos"))

    models = mapped_models([shot.lens for shot in shots], features, matches, registered) if matches else []
    groups = [{number - 1 for number in model.reg_image_ids()} for model in models] or [set()]
    matched = {index for pair in matches for index in pair}
    left_out: dict[str, list[str]] = {}
    for index in sorted(set(range(len(shots))) - groups[0]):
        if any(index in group for group in groups):
            cause = "belong to a smaller group that does not join the rest"
        elif index in matched:
            cause = "have matches that give no pose"
        else:
            cause = "match no other photo" if len(features[index]) else "are blank or unreadable"
        left_out.setdefault(cause, []).append(shots[index].name)
    if len(groups[0]) < max(LEAST_SHARE * len(shots), _MIN_PHOTOS):
        causes = " ".join(f"{len(names)} {cause}: {first_few(names)}." for cause, names in left_out.items())
        raise InputError(
            f"Only {len(groups[0])} of {len(shots)} photos could be oriented together, and a survey needs "
            f"{LEAST_SHARE:.0%} and at least {_MIN_PHOTOS}. {causes} Give sharp photos of one site, taken from "
            "different places, that overlap by two thirds. Or try --pairs all."
        )
    for cause, names in left_out.items():
        listener(Message(f"{len(names)} photo(s) are left out, because they {cause}: {', '.join(names)}.", True))
    return models[0]


def _photos(shots: Sequence[_Shot], views: Sequence[View], ties: TiePoints) -> tuple[Photo, ...]:
    lenses = list(dict.fromkeys(shot.lens for shot in shots))
    namesakes = Counter(lens.name for lens in lenses)
    ids = {lens: lens.name if namesakes[lens.name] == 1 else f"{lens.name} ({n})" for n, lens in enumerate(lenses, 1)}
    by_name, lowest = {shot.name: shot for shot in shots}, round(float(np.percentile(ties.points[:, 2], 2)), 2)
    photos = [
        Photo(view, ids[by_name[view.name].lens], by_name[view.name].path, level)
        for view, level in zip(views, levels_from_points(views, ties.points) or [lowest] * len(views))
    ]
    return tuple(replace(photo, ground_z=lowest) if photo.view.axis[2] > -_LEVEL_LOOK else photo for photo in photos)
