"""One picture of the photo inspector, and what the project knows of its pixels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np
import shapely
from manifold3d import ManifoldError

from ...formats.images.photos import read_png
from ...geometry.arrays import Array
from ...geometry.cameras.regions import region_mask
from ...geometry.meshes.raster import rasterize
from ...geometry.meshes.solid import solid_of
from ...geometry.volume import Volume
from ...methods.segment.party_wall import ModelledPicture
from ...methods.views.measuring import Place, Rendering, point_on_cloud, point_on_model
from ...spec.corrections import Region
from ...spec.errors import InputError
from ...spec.results.photo_listing import Listing
from ...store.building import Building
from ...store.models import has_model
from .overlays import Overlays
from .picture_views import PictureViews

_CLICKED_PX = 640


class ShownPicture:
    def __init__(self, folder: Path, listing: Listing, picture: str) -> None:
        listed = next((photo for photo in listing.photos if photo.picture == picture), None)
        if listed is None:
            raise InputError("The pictures have been made anew. Click again.")
        self.listing, self.listed, self.views = listing, listed, PictureViews.from_values(listed.views)
        self.footprint = shapely.from_wkt(listing.outline)
        self._folder, self._volume = folder, Volume(self.footprint, listing.ground_z, listing.roof_z)
        self._building = Building.load(Path(listing.folder)) if listing.folder else None
        self._overlays = Overlays(self._building) if self._building else None

    @property
    def has_mesh(self) -> bool:
        return self._building is not None and self._building.has("straighten")

    @cached_property
    def rendering(self) -> Rendering | None:
        if not (self._building and self._overlays and has_model(self._building)):
            return None
        mesh, view = self._overlays.model, self.views.matched
        return Rendering(mesh, view, *rasterize(mesh, view))

    @cached_property
    def modelled(self) -> ModelledPicture:
        """Reduced, since a click has to be answered at once and SAM sees no finer."""
        image, view = read_png(self._folder / self.listed.picture), self.views.matched
        zoom = min(_CLICKED_PX / max(image.shape[:2]), 1)
        size = [max(round(zoom * side), 2) for side in image.shape[1::-1]]
        view, plan = replace(view, camera=view.camera.resized(*size)), np.full((*size[::-1], 2), np.nan)
        if self.rendering:
            depth = rasterize(self.rendering.mesh, view)[0]
            rows, columns = np.nonzero(np.isfinite(depth))
            rays = view.rays(np.column_stack([columns, rows]) + 0.5)
            plan[rows, columns] = view.centre[:2] + rays[:, :2] * depth[rows, columns, None]
        image = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        return ModelledPicture(image, plan, self.footprint, view.gsd_m(self._volume.centre))

    def corrected(self, regions: Sequence[Region], from_nothing: bool = False) -> tuple[Array, Array]:
        """The pixels that count as the building after these regions, and those that they rule out."""
        building, removed = self._uncorrected & (not from_nothing), np.zeros_like(self._uncorrected)
        for region in regions:
            inside = region_mask(region, self.views.photo, self.views.picture)
            building[inside], removed[inside] = region.is_building, not region.is_building
        return building, removed

    def place_at(self, pixel: Array) -> Place | None:
        """On the model, or beside it on the dense cloud."""
        place = point_on_model(self.rendering, pixel) if self.rendering else None
        if place is None and self._building and self._overlays and self._building.has("match-dense"):
            return point_on_cloud(self._overlays.points, self.views.matched, pixel)
        return place

    def walls(self, ground_z: float, above_m: float) -> shapely.Geometry:
        """The mesh's outline a little above that ground, or above its own if that is higher. Empty without one."""
        if not (self.has_mesh and self.rendering):
            return shapely.Polygon()
        mesh = self.rendering.mesh
        low = mesh.vertices.min(axis=0)
        try:
            rings = solid_of(mesh.moved(-low)).slice(max(ground_z - low[2], 0) + above_m).to_polygons()
        except ManifoldError:
            return shapely.Polygon()
        return shapely.build_area(shapely.MultiLineString([np.vstack([ring, ring[:1]]) + low[:2] for ring in rings]))

    @cached_property
    def _uncorrected(self) -> Array:
        """The best that is known: the model, or the mask of a run that got no further, or the footprint's box."""
        if self.rendering:
            return self.rendering.faces >= 0
        if self._overlays and "mask" in self._overlays.kinds(self.views):
            return self._overlays.mask(self.views)
        return self._volume.mask_in(self.views.picture)
