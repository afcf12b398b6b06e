"""inspect-photos: a small picture of one building from each photo that shows it, and where it should lie in each."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
import shapely

from ...formats.base.atomic import replacing
from ...formats.base.crs import azimuth_deg
from ...formats.base.destination import claim, marked
from ...formats.images.photos import read_photo, read_png
from ...formats.poses.workspace import read_sparse
from ...formats.vector.area import read_area
from ...geometry.arrays import Array, Image, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Footprint, Photo
from ...geometry.volume import Volume
from ...methods.views.coverage import Coverage
from ...methods.views.cropping import cut_crop, facing_view, native_gsd_m
from ...methods.views.height_search import LOWEST_BUILDING_M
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
from .picture_views import PictureViews

_HOUSE_HEIGHT_M = 7.0
_SURROUNDINGS_M = 8.0  # enough to see a building that lies beside its footprint
_WIDE_M = 20.0
_PICTURE_PX, _THUMBNAIL_PX = 1200, 160
_NADIR_DEG = 15.0
_CORNER_M = 0.3  # a smaller bend in the outline gets no upright edge


@dataclass(frozen=True, eq=False)
class _Picture:
    photo: Photo
    views: PictureViews


def inspect_photos(site: Site, output: InspectionOutput, listener: Listener) -> dict[str, str | int]:
    survey = site_survey(site, listener)
    footprint = _only(list(read_site(site, survey.crs, listener).values()), site)
    building = _linked_building(Path(site.out), footprint)
    coverage = Coverage([photo for photo in survey.photos if photo.path is not None])
    volume, heights_known = _volume(footprint, building, coverage, output)
    photos = _best_first(list(coverage.boxes(volume)), volume, output.first, survey.crs)
    if not photos:
        raise InputError(outside_message(site, survey, [footprint]))

    compared = read_area(output.compared, None, survey.crs, lambda text: listener(Message(text, warning=True)))
    shown = volume if compared is None else replace(volume, outline=volume.outline.union(compared))
    pictures = _planned(photos, shown, building, output.wide)
    overlays = Overlays(building) if building else None
    listed = [_listed(picture, volume, compared, building, overlays, survey.crs) for picture in pictures]
    heights, stored = (volume.bottom, volume.top, heights_known), str(building.folder) if building else ""
    listing = Listing(footprint.id, survey.crs, volume.outline.wkt, *heights, listed, stored)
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


def _volume(
    footprint: Footprint, building: Building | None, coverage: Coverage, output: InspectionOutput
) -> tuple[Volume, bool]:
    """The building on the map, and whether its heights are more than a guess. Given heights go first, as in link."""
    ground, roof = footprint.ground_z, footprint.roof_z
    if building:
        linked = building.volume.moved(building.origin)
        ground, roof = linked.bottom if ground is None else ground, linked.top if roof is None else roof
    ground, roof = output.ground_z if ground is None else ground, output.roof_z if roof is None else roof
    if ground is not None and roof is not None and roof < ground + LOWEST_BUILDING_M and footprint.roof_z is None:
        roof = None  # It was found from another ground.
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


def _planned(photos: Sequence[Photo], shown: Volume, building: Building | None, wide: bool) -> list[_Picture]:
    """A reconstruction's crop serves as the picture where it shows enough, since a large frame is slow to decode."""
    crops = _crops(building) if building else {}
    framed = shown.grown(_WIDE_M if wide else _SURROUNDINGS_M, up=2.0)
    pictures = []
    for photo in photos:
        crop, refined = crops.get(photo.view.name, (None, None))
        in_photo = shown.corners[photo.view.sees(shown.corners)]
        view = crop if crop and not wide and crop.sees(in_photo).all() else _framing(photo.view, framed)
        matched = view
        if crop and refined:
            matched = replace(view, rotation=view.rotation @ crop.rotation.T @ refined.rotation, centre=refined.centre)
        pictures.append(_Picture(photo, PictureViews(photo.view, view, matched, crop)))
    return pictures


def _crops(building: Building) -> dict[str, tuple[View, View | None]]:
    """By photo: its crop as it was cut, and as the tie points have refined it. Both in map coordinates."""
    if not building.has("crop"):
        return {}
    views = read_sparse(building.sparse_path).views if building.has("triangulate") else ()
    refined, photos = {view.name: view.relative_to(-building.origin) for view in views}, read_crop_photos(building)
    return {
        photos[crop.name]: (crop.relative_to(-building.origin), refined.get(crop.name))
        for crop in read_crop_views(building)
    }


def _framing(photo: View, framed: Volume) -> View:
    view = facing_view(photo, framed)
    excess = max(view.camera.width, view.camera.height) / _PICTURE_PX
    return facing_view(photo, framed, view.gsd_m(framed.centre) * excess) if excess > 1 else view


def _listed(
    picture: _Picture,
    volume: Volume,
    compared: shapely.Geometry | None,
    building: Building | None,
    overlays: Overlays | None,
    crs: str,
) -> ListedPhoto:
    photo, view = picture.photo.view, picture.views.picture
    stem = _stem(picture, building)
    rings = _rings(volume.outline)
    corners = np.unique(shapely.get_coordinates(volume.outline.simplify(_CORNER_M)), axis=0)
    uprights = [np.array([[x, y, volume.bottom], [x, y, volume.top]]) for x, y in corners]
    kinds = overlays.kinds(picture.views) if overlays else []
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
        compared_px=_projected([_raised(ring, volume.bottom) for ring in _rings(compared)], view),
        views=picture.views.as_values(),
    )


def _stem(picture: _Picture, building: Building | None) -> str:
    """A file name that changes with everything that the picture and its overlays depend on."""
    path = picture.photo.path
    modified = path.stat().st_mtime_ns if path and path.is_file() else 0
    made = (building.report.keys, building.report.failed_stage) if building else None
    return hashlib.sha256(repr((path, modified, picture.views.as_values(), made)).encode()).hexdigest()[:16]


def _rings(outline: shapely.Geometry | None) -> list[Array]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]


def _raised(ring: Array, z: float) -> Points:
    return np.column_stack([ring, np.full(len(ring), z)])


def _projected(lines: Sequence[Points], view: View) -> list[Line]:
    """Without those that pass behind the camera."""
    return [pixels.round(2).tolist() for pixels in map(view.project, lines) if np.isfinite(pixels).all()]


def _write(
    folder: Path, entry: ListedPhoto, picture: _Picture, building: Building | None, overlays: Overlays | None
) -> None:
    views = picture.views
    image = read_png(building.images_path / views.picture.name) if building and views.is_crop else _cut(picture)
    if overlays:
        for kind, name in entry.overlays.items():
            save_picture(folder / name, overlays.picture(kind, views))
    image = cv2.cvtColor(image, cv2.COLOR_GRAY2BGR if image.ndim == 2 else cv2.COLOR_RGB2BGR)
    size = np.ceil(np.array(image.shape[1::-1]) * _THUMBNAIL_PX / max(image.shape[:2])).astype(int)
    save_picture(folder / entry.thumbnail, cv2.resize(image, size.tolist(), interpolation=cv2.INTER_AREA))
    save_picture(folder / entry.picture, image)


def _cut(picture: _Picture) -> Image:
    """The frame is decoded no larger than the picture needs."""
    photo, view = picture.photo, picture.views.picture
    if photo.path is None:
        raise PhotoError(f"The survey has no file for the photo {photo.view.name}.")
    reduction = 2 ** int(np.clip(np.log2(photo.view.camera.focal_px / view.camera.focal_px), 0, 3))
    return cut_crop(photo.view, read_photo(photo.path, photo.view.camera, reduction=reduction), view).image


def save_picture(path: Path, image: Image) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(cv2.imencode(path.suffix, image)[1].data)
