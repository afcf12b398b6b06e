"""mask-roofs: SAM's masks of the roofs that the tie points suggest, as a COCO file."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

from ...formats.base.destination import destination
from ...formats.images.photos import REDUCTIONS, read_photo
from ...formats.images.roof_masks import write_roof_masks
from ...geometry.arrays import Array, Image, Pixels
from ...geometry.cameras.survey import Photo, Survey
from ...methods.instances import RoofMask, RoofSearch, photos_to_mask, roof_clusters
from ...methods.segment.prompts import Prompt
from ...run.workers import count_cores
from ...spec.area.instances import BuildingCues, RoofMaskFile, RoofMaskOptions, TiedSurvey
from ...spec.building.masks import ModelOptions
from ...spec.errors import InputError, PhotoError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import FeatureOptions, SurveyPlace
from ..city.city_source import within
from ..setup.sam_setup import SamSetup, set_up_sam
from .scene_ties import SceneTies, open_survey, scene_ties

_TIED = 0.2  # progress


def mask_roofs(
    given: TiedSurvey,
    file: RoofMaskFile,
    options: RoofMaskOptions,
    cues: BuildingCues,
    model_options: ModelOptions,
    features: FeatureOptions,
    place: SurveyPlace,
    listener: Listener,
) -> dict[str, str | int]:
    out = destination(file.out, (".json",), [given.survey])
    store, survey = open_survey(given, place)
    sam = set_up_sam(model_options, "mask-roofs")
    scene = scene_ties(store, survey, given, cues, features, within(listener, 0, _TIED))
    masks = sam_masks(survey, scene, sam, options, cues, features.workers, within(listener, _TIED, 1))
    if not masks:
        raise InputError(
            f"The tie points of {store} hold no raised, planar cluster to prompt SAM from. "
            "Lower --lowest-roof or --smallest-building, or triangulate more with Tie points."
        )
    write_roof_masks(out, survey.photos, masks, f"SAM ({sam.identity}), prompted from tie points")
    count = sum(map(len, masks.values()))
    listener(Message(f"Wrote {count} masks on {len(masks)} photos to {out}."))
    return {"out": str(out), "masks": count}


def sam_masks(
    survey: Survey,
    scene: SceneTies,
    sam: SamSetup,
    options: RoofMaskOptions,
    cues: BuildingCues,
    workers: int,
    listener: Listener,
) -> dict[int, list[tuple[shapely.Geometry, float]]]:
    """The outlines and scores in each photo that was searched, by its number. Empty if nothing prompts SAM."""
    clusters = roof_clusters(scene.cues, cues.smallest_building)
    seen = [rows if photo.path else rows[:0] for photo, rows in zip(survey.photos, scene.ties.seen)]
    chosen = photos_to_mask(scene.views, seen, scene.cues, clusters, options.photos_per_roof)
    if not chosen:
        return {}
    results: dict[int, list[RoofMask] | PhotoError] = {}

    def segment(picture: Image, foreground: Pixels) -> tuple[Array, Array]:
        return model.readings(picture, Prompt(foreground=foreground))

    def search(number: int) -> None:
        view, pixels = scene.views[number], scene.ties.pixels[number]
        gsd_m = float(np.median([view.gsd_m(scene.cues.points[cluster.members[0]]) for cluster in chosen[number]]))
        try:
            image = _reduced(survey.photos[number], options.block_size / gsd_m, sam.size_px)
        except PhotoError as error:
            results[number] = error
            return
        roofs = RoofSearch(number, view, image, seen[number], pixels, scene.cues, cues, segment)
        results[number] = roofs.masks(chosen[number], options.block_size / gsd_m)
        listener(Progress(len(results) / len(chosen), "Masking roofs"))

    with TemporaryDirectory(prefix="sam-recon-") as embeddings:
        model = sam.load(Path(embeddings))
        model.each(search, chosen, workers or count_cores())
    masks = {
        number: [(mask.outline, mask.score) for mask in result]
        for number in chosen
        if isinstance(result := results[number], list)
    }
    errors = [str(results[number]) for number in chosen if number not in masks]
    if not masks:
        raise InputError(f"No photo can be used. {errors[0]}")
    for error in errors:
        listener(Message(error, warning=True))
    return masks


def _reduced(photo: Photo, block_px: float, shown_px: int) -> Image:
    """As small as leaves a block the pixels that SAM is shown."""
    camera = photo.view.camera
    side_px = min(block_px, max(camera.width, camera.height))
    reduction = max((reduction for reduction in REDUCTIONS if side_px / reduction >= shown_px), default=1)
    return read_photo(photo.path or Path(photo.view.name), camera, reduction=reduction)
