"""inspect-photos: a small picture of one building from each photo that shows it, and where it should lie in each."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import shapely

from ...formats.base.atomic import replacing
from ...formats.base.crs import azimuth_deg
from ...formats.base.destination import claim, marked
from ...formats.images.photos import read_photo, read_png
from ...geometry.arrays import Array, Image, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Footprint, Photo
from ...geometry.volume import Volume
from ...methods.views.coverage import Coverage
from ...methods.views.cropping import cut_crop, facing_view, native_gsd_m
from ...methods.views.level import ground_outline
from ...methods.views.selection import share_in_frame
from ...spec.errors import InputError, PhotoError
from ...spec.events import Listener, Message, Progress
from ...spec.inputs import Site
from ...spec.project_files import MANIFEST
from ...spec.results.inspection import InspectionOutput
from ...spec.results.photo_listing import DIRECTIONS, LISTING, Line, ListedPhoto, Listing
from ...store.building import Building
from ...store.crops import read_crop_photos, read_crop_views
from ...store.project import Project
from ..building.site import outside_message, read_site, site_survey
from .overlays import Overlays

_HOUSE_HEIGHT_M = 7.0
_SURROUNDINGS_M = 8.0  # enough to see a building that lies beside its footprint
_PICTURE_PX, _THUMBNAIL_PX = 1200, 160
_NADIR_DEG = 15.0
_CORNER_M = 0.3  # a smaller bend in the outline gets no upright edge


@dataclass(frozen=True, eq=False)
class _Picture:
    """`view` is in map coordinates. `crop` is the same in the local frame, if a reconstruction has cut it."""

    photo: Photo
    view: View
    crop: View | None


def inspect_photos(site: Site, output: InspectionOutput, listener: Listener) -> dict[str, str | int]:
    survey = site_survey(site, listener)
    footprint = _only(list(read_site(site, survey.crs, listener).values()), site)
    building = _linked_building(Path(site.out), footprint)
    coverage = Coverage([photo for photo in survey.photos if photo.path is not None])
    volume, heights_known = _volume(footprint, building, coverage)
    photos = _best_first(list(coverage.boxes(volume)), volume, output.first, survey.crs)
    if not photos:
        raise InputError(outside_message(site, survey, [footprint]))

    pictures = _planned(photos, volume, building)
    overlays = Overlays(building) if building else None
    listed = [_listed(picture, volume, building, overlays, survey.crs) for picture in pictures]
    listing = Listing(footprint.id, survey.crs, volume.outline.wkt, volume.bottom, volume.top, heights_known, listed)
    folder = Path(output.pictures).absolute()
    with replacing(claim(folder / LISTING, marked(b"sam_recon_inspection"))) as scratch:
        scratch.write_text(listing.to_json(), encoding="utf-8")
    for done, (picture, entry) in enumerate(zip(pictures, listed)):
        listener(Progress(done / len(pictures)))
        if not (folder / entry.picture).is_file():
            try:
                _write(folder, entry, picture, building, overlays)
            except InputError as error:
                with replacing(folder / entry.problem) as scratch:
                    scratch.write_text(str(error), encoding="utf-8")
                listener(Message(str(error), warning=True))
    listener(Progress(1.0))
    return {"pictures": str(folder), "listing": str(folder / LISTING), "photos": len(pictures)}


def _only(footprints: Sequence[Footprint], site: Site) -> Footprint:
    if len(footprints) != 1:
        raise InputError(f"{site.buildings} has {len(footprints)} buildings. Select one, or give its id.")
    if footprints[0].outline is None:
        raise InputError(f"Building {footprints[0].id} cannot be shown. {footprints[0].problem}")
    return footprints[0]


def _linked_building(folder: Path, footprint: Footprint) -> Building | None:
    """What the project has of this building, unless that was made from another footprint."""
    if not (folder / MANIFEST).exists():
        return None
    project = Project.open(folder)
    for building in project.buildings([footprint.id] if footprint.id in project.folders else []):
        if building.has("link") and shapely.from_wkt(building.report.footprint).equals_exact(footprint.outline, 0.01):
            return building
    return None


def _volume(footprint: Footprint, building: Building | None, coverage: Coverage) -> tuple[Volume, bool]:
    """The building on the map, and whether its heights are more than a guess. Given heights go first, as in link."""
    ground, roof = footprint.ground_z, footprint.roof_z
    if building:
        linked = building.volume.moved(building.origin)
        ground, roof = linked.bottom if ground is None else ground, linked.top if roof is None else roof
    known = ground is not None and roof is not None
    if ground is None:
        ground = coverage.rough_level(*shapely.get_coordinates(shapely.centroid(footprint.outline))[0])
    return Volume(footprint.outline, ground, ground + _HOUSE_HEIGHT_M if roof is None else roof), known


def _direction(view: View, crs: str) -> str:
    if -view.axis[2] > np.cos(np.radians(_NADIR_DEG)):
        return "down"
    return DIRECTIONS[round(float(azimuth_deg(view.axis, crs)) / 90) % 4]


def _best_first(photos: list[Photo], volume: Volume, first: Sequence[str], crs: str) -> list[Photo]:
    """The directions take turns, so that each soon has a picture. Whole and sharp ones lead."""
    taken: Counter[str] = Counter()
    ranks = {}
    for photo in sorted(photos, key=lambda p: (-share_in_frame(p.view, volume), p.view.gsd_m(volume.centre))):
        direction = _direction(photo.view, crs)
        ranks[photo] = (photo.view.name not in first, taken[direction], DIRECTIONS.index(direction))
        taken[direction] += 1
    return sorted(photos, key=lambda photo: ranks[photo])


def _planned(photos: Sequence[Photo], volume: Volume, building: Building | None) -> list[_Picture]:
    crops = {}
    if building and building.has("crop"):
        crops = dict(zip(read_crop_photos(building).values(), read_crop_views(building)))
    framed = volume.grown(_SURROUNDINGS_M, up=2.0)
    pictures = []
    for photo in photos:
        if building and (crop := crops.get(photo.view.name)):
            pictures.append(_Picture(photo, crop.relative_to(-building.origin), crop))
            continue
        view = facing_view(photo.view, framed)
        if (excess := max(view.camera.width, view.camera.height) / _PICTURE_PX) > 1:
            view = facing_view(photo.view, framed, view.gsd_m(framed.centre) * excess)
        pictures.append(_Picture(photo, view, None))
    return pictures


def _listed(
    picture: _Picture, volume: Volume, building: Building | None, overlays: Overlays | None, crs: str
) -> ListedPhoto:
    photo, view = picture.photo.view, picture.view
    stem = _stem(picture, building)
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(volume.outline))]
    corners = np.unique(shapely.get_coordinates(volume.outline.simplify(_CORNER_M)), axis=0)
    uprights = [np.array([[x, y, volume.bottom], [x, y, volume.top]]) for x, y in corners]
    kinds = overlays.kinds(picture.crop) if overlays and picture.crop else []
    return ListedPhoto(
        name=photo.name,
        direction=_direction(photo, crs),
        used=building is not None and photo.name in building.report.photo_stamps,
        gsd_m=round(native_gsd_m(photo, volume.centre), 4),
        picture=f"{stem}.jpg",
        thumbnail=f"{stem}.small.jpg",
        problem=f"{stem}.txt",
        overlays={kind: f"{stem}.{kind}.png" for kind in kinds},
        footprint_px=_projected([_raised(ring, volume.bottom) for ring in rings], view),
        box_px=_projected([*(_raised(ring, volume.top) for ring in rings), *uprights], view),
        camera=photo.centre.tolist(),
        coverage=shapely.get_coordinates(ground_outline(photo, volume.bottom)).tolist(),
    )


def _stem(picture: _Picture, building: Building | None) -> str:
    """A file name that changes with everything that the picture and its overlays depend on."""
    path = picture.photo.path
    modified = path.stat().st_mtime_ns if path and path.is_file() else 0
    poses = [(view.camera, view.rotation.tolist(), view.centre.tolist()) for view in (picture.photo.view, picture.view)]
    made = (building.report.keys, building.report.failed_stage) if building and picture.crop else None
    return hashlib.sha256(repr((path, modified, poses, made)).encode()).hexdigest()[:16]


def _raised(ring: Array, z: float) -> Points:
    return np.column_stack([ring, np.full(len(ring), z)])


def _projected(lines: Sequence[Points], view: View) -> list[Line]:
    """Without those that pass behind the camera."""
    return [pixels.round(2).tolist() for pixels in map(view.project, lines) if np.isfinite(pixels).all()]


def _write(
    folder: Path, entry: ListedPhoto, picture: _Picture, building: Building | None, overlays: Overlays | None
) -> None:
    if building and overlays and picture.crop:
        image = read_png(building.images_path / picture.crop.name)
        for kind, name in entry.overlays.items():
            _save(folder / name, overlays.picture(kind, picture.crop))
    else:
        image = _cut(picture)
    image = cv2.cvtColor(image, cv2.COLOR_GRAY2BGR if image.ndim == 2 else cv2.COLOR_RGB2BGR)
    size = np.ceil(np.array(image.shape[1::-1]) * _THUMBNAIL_PX / max(image.shape[:2])).astype(int)
    _save(folder / entry.thumbnail, cv2.resize(image, size.tolist(), interpolation=cv2.INTER_AREA))
    _save(folder / entry.picture, image)


def _cut(picture: _Picture) -> Image:
    """The frame is decoded no larger than the picture needs."""
    photo = picture.photo
    if photo.path is None:
        raise PhotoError(f"The survey has no file for the photo {photo.view.name}.")
    reduction = 2 ** int(np.clip(np.log2(photo.view.camera.focal_px / picture.view.camera.focal_px), 0, 3))
    return cut_crop(photo.view, read_photo(photo.path, photo.view.camera, reduction=reduction), picture.view).image


def _save(path: Path, image: Image) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(cv2.imencode(path.suffix, image)[1].data)
