"""Paints a mesh from the photos that show it best."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...geometry.arrays import Array, Points
from ...geometry.cameras.crop import Crop
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import Page, Texture
from ...spec.building.texturing import TextureOptions
from .atlas import Texels, unwrap_on_one_page
from .cells import Cells, cells_of
from .charts import unit_normals
from .choice import Evidence, choose_photos, gather
from .levelling import filled, seam_gains
from .sight import LEAST_COSINE, Sight
from .surroundings import Surroundings

_TRUST_POWER = 2
# Where the mesh is a guess, a grazing look lands far from the wall that it is meant for: on the lawn.
_MIN_COSINE_UNMATCHED = 0.4


@dataclass(frozen=True, eq=False)
class PhotoTexture:
    """Shares are of the surface without its underside."""

    texture: Texture
    texel_m: float
    photo_shares: dict[str, float]  # of the photos that were used, by the crop's name

    @property
    def painted_share(self) -> float:
        return sum(self.photo_shares.values())


def texture_from_photos(
    mesh: Mesh, crops: Sequence[Crop], cloud: Points, options: TextureOptions, usable: Mapping[str, Array] | None = None
) -> PhotoTexture:
    """One page for a building's mesh. `cloud` holds what was matched on and around it, and may be empty.

    `usable` has, by a crop's name, the only pixels that may be taken from it.
    """
    normals, areas = unit_normals(mesh)
    underside = (normals[:, 2] < -0.9) & (mesh.triangles[:, :, 2].max(axis=1) < mesh.vertices[:, 2].min() + 0.1)
    middle = mesh.vertices.mean(axis=0)
    gsd_m = float(np.quantile([crop.view.gsd_m(middle) for crop in crops], 0.25))
    atlas = unwrap_on_one_page(mesh, options.texel_size or gsd_m, options.max_texture_size, underside)
    texels = atlas.texels(0)
    cells = cells_of(atlas, texels, normals)

    surroundings = Surroundings(mesh, cloud, gsd_m)
    sights = [Sight(crop, mesh, surroundings.obstacles, (usable or {}).get(crop.view.name)) for crop in crops]
    matched = surroundings.matched(cells)
    certain = cells.local_mean(matched, 6) > 0.5
    evidence = gather(cells, sights, np.where(certain, LEAST_COSINE, _MIN_COSINE_UNMATCHED))
    merits = evidence.sharpness * (evidence.trust**_TRUST_POWER + 1e-4) * ~surroundings.covers(cells, matched)[:, None]
    photo_of = choose_photos(cells, merits)

    colours, weights, source_of = _painted(texels, normals[texels.faces], cells, photo_of, merits, evidence, sights)
    if options.level_seams:
        colours *= cells.spread @ seam_gains(cells, evidence, photo_of)
    colours += (1 - weights[:, None]) * (filled(cells, colours, weights > 0.5, certain) - colours)
    picture = atlas.picture(0, texels, np.rint(colours.clip(0, 255)).astype(np.uint8))

    texel_areas = (areas * ~underside / np.maximum(np.bincount(texels.faces, minlength=len(areas)), 1))[texels.faces]
    shares = np.bincount(source_of, texel_areas * weights, len(crops)) / max(texel_areas.sum(), 1e-30)
    used = {crop.view.name: float(share) for crop, share in zip(crops, shares) if share > 0}
    return PhotoTexture(atlas.texture([Page.of(picture)]), atlas.texel_m, used)


def _painted(
    texels: Texels,
    normals: Array,
    cells: Cells,
    photo_of: Array,
    merits: Array,
    evidence: Evidence,
    sights: Sequence[Sight],
) -> tuple[Array, Array, Array]:
    """Each texel's colour, how far it is painted (0 to 1), and the photo that gave most of it.

    Photos are blended over the width of a cell where they meet.
    """
    count, chosen = len(texels.faces), np.flatnonzero(photo_of >= 0)
    choices = sparse.csr_array((np.ones(len(chosen), np.float32), (chosen, photo_of[chosen])), shape=merits.shape)
    blend = (cells.spread @ choices).tocsc()
    sums, (weights, largest) = np.zeros((count, 3), np.float32), np.zeros((2, count), np.float32)
    source_of = np.zeros(count, int)

    def paint(photo: int, rows: Array, shares: Array) -> None:
        pixels, sharpness = sights[photo].look(texels.points.take(rows, axis=0), normals.take(rows, axis=0))
        seen = sharpness > 0
        rows, shares = rows[seen], shares[seen]
        sums[rows] += sights[photo].colours(pixels[seen]) * evidence.gains[photo] * shares[:, None]
        weights[rows] += shares
        source_of[rows[shares > largest[rows]]] = photo
        largest[rows] = np.maximum(largest[rows], shares)

    for photo in range(len(sights)):
        span = slice(blend.indptr[photo], blend.indptr[photo + 1])
        paint(photo, blend.indices[span], blend.data[span])

    # Texels behind an edge that their cell's middle is not: the best of the other photos that reach them.
    wanted = cells.spread @ (photo_of >= 0).astype(np.float32)
    missed = np.flatnonzero((weights == 0) & (wanted > 0))
    others = cells.spread[missed] @ merits
    for photo, sight in enumerate(sights):
        blended = np.flatnonzero(others[:, photo])
        others[blended, photo] *= sight.look(texels.points[missed[blended]], normals[missed[blended]])[1] > 0
    best = np.where(others.any(axis=1), others.argmax(axis=1), -1)
    for photo in np.unique(best[best >= 0]):
        paint(photo, missed[best == photo], wanted[missed[best == photo]])
    return sums / np.maximum(weights, 1e-6)[:, None], np.minimum(2 * wanted, 1) * (weights > 0), source_of
