"""A project folder and its buildings, to read."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Literal, cast

import shapely

from ..formats.city.polygon_model import read_polygon_model
from ..formats.clouds.laz import read_cloud
from ..formats.meshes.ply import read_mesh
from ..geometry.cloud import Cloud
from ..geometry.meshes.mesh import Mesh
from ..store import building as stored_building
from ..store import project as stored_project
from ..store.result_layers import BUILDINGS

PathLike = str | os.PathLike[str]
Status = Literal["ok", "fallback", "failed", "pending"]


class Building:
    """One building of a project. Coordinates are in the project's CRS, as doubles."""

    def __init__(self, stored: stored_building.Building) -> None:
        self._stored = stored

    def __repr__(self) -> str:
        return f"<Building {self.id!r}: {self.status}>"

    @property
    def id(self) -> str:
        return self._stored.id

    @property
    def status(self) -> Status:
        """`ok` has a mesh and a proxy, `fallback` a proxy alone, and `failed` neither. `pending` is unfinished."""
        return cast(Status, self._stored.report.status)

    @property
    def reason(self) -> str:
        """Why it has no mesh."""
        return self._stored.report.reason

    @property
    def review(self) -> str | None:
        """What is wrong with the model, and what to do. Empty if it passed, and None if nothing judged it."""
        return self._stored.review

    @property
    def outdated(self) -> str:
        """Empty, or why its footprint is no longer current. `export` then leaves it out, unless `ids` names it."""
        return self._stored.report.outdated

    @property
    def footprint(self) -> shapely.Geometry | None:
        """None if its feature had no usable geometry."""
        return shapely.from_wkt(self._stored.report.footprint)

    @property
    def attributes(self) -> Mapping[str, str | float]:
        """Its values in the layer `buildings`, such as `volume_m3`. One that is NULL there is left out."""
        ((_, values),) = BUILDINGS.features(self._stored)
        return {name: value for name, value in values.items() if value is not None}

    @property
    def folder(self) -> Path:
        """Where its files are."""
        return self._stored.folder

    def read_mesh(self) -> Mesh | None:
        """The finished mesh, if it has one."""
        return read_mesh(self._stored.mesh_path) if self._stored.has("straighten") else None

    def read_polygon_model(self, lod: str | None = None) -> Mesh | None:
        """The polygon model in triangles, if it has one: at its finest level, or at one such as "2.2"."""
        if not self._stored.has("polygonize"):
            return None
        model = read_polygon_model(self._stored.polygons_path)
        solid = model.levels.get(lod or model.lod)
        return solid.mesh if solid else None

    def read_proxy(self) -> Mesh | None:
        """The layered proxy, if it has one."""
        return read_mesh(self._stored.proxy_path) if self._stored.has("proxy") else None

    def read_cloud(self) -> Cloud | None:
        """The dense cloud, if it has one."""
        return read_cloud(self._stored.dense_path) if self._stored.has("match-dense") else None


class Project:
    """The buildings that a project folder held when it was opened. Iterate over it, or index it by id."""

    def __init__(self, stored: stored_project.Project) -> None:
        self._stored = stored

    def __repr__(self) -> str:
        return f"<Project {str(self.folder)!r}>"

    @property
    def folder(self) -> Path:
        return self._stored.folder

    @property
    def crs(self) -> str:
        """As pyproj reads it, such as "EPSG:28992"."""
        return self._stored.crs

    @property
    def layers(self) -> Path:
        """The GeoPackage with `buildings`, `meshes`, `proxies`, `polygon_models`, `roof_planes` and `walls`."""
        return self._stored.results_path

    def __iter__(self) -> Iterator[Building]:
        """In the order of their ids, one in memory at a time."""
        return map(Building, self._stored.each_building(sorted(self._stored.folders)))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, building_id: str) -> bool:
        return building_id in self._stored.folders and bool(self._stored.buildings([building_id]))

    def __getitem__(self, building_id: str) -> Building:
        if building_id not in self:
            raise KeyError(building_id)
        return Building(self._stored.buildings([building_id])[0])


def open_project(folder: PathLike) -> Project:
    """Open what `reconstruct` or another stage wrote. Nothing is changed. Raises InputError if it is no project."""
    return Project(stored_project.Project.open(Path(folder)))
