"""Cutting in two steps, so that only one tile is in memory: deal each tile's faces out to the plots, then cut each."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...formats.meshes.textured_ply import write_ply
from ...formats.vector.neighbours import Neighbourhood
from ...geometry.cameras.survey import Footprint
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import Page, Texture, TexturedMesh
from ...geometry.meshes.topology import Edges
from ...methods.citymesh import Plot, cut_out, plot_for
from ...methods.citymesh.pieces import joined, taken
from ...methods.texture.compact import compacted
from ...run.batch import Figures
from ...spec.city.city_mesh import CutOptions, GroundOptions
from ...spec.errors import BuildingError
from ...spec.events import Listener, Progress
from ...store.building import Building
from .city_source import CitySource


class Cutting:
    """The plots of a layer's buildings, each made when it is first needed: the layer may reach far beyond the mesh."""

    def __init__(
        self, source: CitySource, layer: Sequence[Footprint], options: CutOptions, ground: GroundOptions, scratch: Path
    ) -> None:
        self.options, self.ground, self._source, self._scratch = options, ground, source, scratch
        usable = [footprint for footprint in layer if footprint.outline is not None]
        self._rows = {footprint.id: row for row, footprint in enumerate(usable)}
        self._outlines = shapely.STRtree([footprint.outline for footprint in usable])
        self.neighbourhood = Neighbourhood(self._outlines.geometries)
        self._plots: dict[str, Plot] = {}
        self._settings = {"mesh": source.stamp, **asdict(options), **asdict(ground)}

    def plot(self, building_id: str) -> Plot:
        if building_id not in self._plots:
            outline = self._outlines.geometries[self._rows[building_id]]
            self._plots[building_id] = plot_for(outline, self._outlines, self.options.eaves)
        return self._plots[building_id]

    def folder(self, building_id: str) -> Path:
        return self._scratch / str(self._rows[building_id])

    def parameters(self, building_id: str) -> dict[str, Any]:
        plot = self.plot(building_id)
        return {**self._settings, "plot": hashlib.sha256(plot.outline.wkb + plot.region.wkb).hexdigest()[:16]}

    def has_made(self, building: Building) -> bool:
        known = building.id in self._rows and building.has("mesh")
        return known and building.is_current("mesh", self.parameters(building.id))

    def deal_out(self, ids: Sequence[str], listener: Listener) -> shapely.Geometry:
        """Each building's folder gets a file of each tile that reaches its plot. Gives the box around the mesh."""
        wanted, boxes = {self._rows[building_id]: building_id for building_id in ids}, []
        for number, tile in enumerate(self._source.tiles()):
            corners = tile.mesh.vertices[:, :2][tile.mesh.faces]
            low, high = (np.ascontiguousarray(ends.T) for ends in (corners.min(axis=1), corners.max(axis=1)))
            boxes.append(shapely.box(*low.min(axis=1), *high.max(axis=1)))
            near = self._outlines.query(boxes[-1], "dwithin", Plot.reach_m(self.options.eaves))
            reached = [wanted[row] for row in near if row in wanted]
            for done, own in enumerate(reached, 1):
                west, south, east, north = self.plot(own).context
                faces = np.flatnonzero((low[0] <= east) & (high[0] >= west) & (low[1] <= north) & (high[1] >= south))
                if len(faces):
                    _store(self.folder(own) / f"{number:06}.npz", taken(tile, faces))
                listener(Progress((number + done / len(reached)) / len(self._source.files), "reading tiles"))
        return shapely.box(*shapely.total_bounds(boxes))


def cut_building(folder: Path, plot: Plot, crs: str, options: CutOptions, ground: GroundOptions) -> Figures:
    """Writes cut.ply and its pictures in the folder, from the parts that were dealt out to it."""
    parts = [_load(path) for path in sorted(folder.glob("*.npz"))]
    if not parts:
        raise BuildingError("Its outline lies outside the mesh.")
    surroundings = joined([part for part, _ in parts])
    origin = np.round([*shapely.get_coordinates(plot.outline.centroid)[0], surroundings.mesh.vertices[:, 2].min()])
    cut = cut_out(surroundings.moved(-origin), plot.moved(-origin), options, ground)
    model = cut.model.moved(origin)
    if model.texture:
        suffix = ".jpg" if any(was_jpeg for _, was_jpeg in parts) else ".png"
        texture = compacted(model.texture, suffix)
        pages = (
            page if page.suffix == suffix or page.image.size == 3 else Page.of(page.image) for page in texture.pages
        )
        model = replace(model, texture=replace(texture, pages=tuple(pages)))
    write_ply(folder / "cut.ply", model, crs)
    return {
        "ground_z": round(cut.ground_z + float(origin[2]), 3),
        "roof_z": round(float(model.mesh.vertices[:, 2].max()), 3),
        "faces": len(model.mesh.faces),
        "border_edges": int((Edges.of(model.mesh.faces).face_counts == 1).sum()),
        "ground_found": cut.ground.terrain is not None,
        "cell_m": round(cut.ground.slicing.cell_m, 2),
        "layer_m": round(cut.ground.slicing.layer_m, 2),
        "ground_tolerance_m": round(cut.ground.tolerance_m, 3),
    }


def _store(path: Path, part: TexturedMesh) -> None:
    """The pictures are kept without loss, so that they go through JPEG only once more."""
    arrays: dict[str, Any] = {"vertices": part.mesh.vertices, "faces": part.mesh.faces}
    if part.texture:
        texture = compacted(part.texture, ".png")
        was_jpeg = np.array(any(page.suffix == ".jpg" for page in part.texture.pages))
        arrays |= {"uv": texture.uv, "page_of": texture.page_of, "was_jpeg": was_jpeg}
        arrays |= {f"picture_{number}": np.frombuffer(page.data, np.uint8) for number, page in enumerate(texture.pages)}
    elif part.mesh.colours is not None:
        arrays["colours"] = part.mesh.colours
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(path, **arrays)


def _load(path: Path) -> tuple[TexturedMesh, bool]:
    with np.load(path) as stored:
        mesh = Mesh(stored["vertices"], stored["faces"], stored.get("colours"))
        if "uv" not in stored:
            return TexturedMesh(mesh), False
        pages = tuple(Page(stored[name].tobytes()) for name in stored.files if name.startswith("picture_"))
        return TexturedMesh(mesh, Texture(pages, stored["page_of"], stored["uv"])), bool(stored["was_jpeg"])
