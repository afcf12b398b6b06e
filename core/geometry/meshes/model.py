"""All that is known of a finished building."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .mesh import Mesh
from .polyhedron import PolygonModel
from .surfaces import Semantics
from .textured import Texture, TexturedMesh


@dataclass(frozen=True, eq=False)
class BuildingModel:
    """In map coordinates. It has a proxy, a mesh with its semantics, or both. `polygons` stand in for those."""

    id: str
    attributes: Mapping[str, Any]
    proxy: Mesh | None
    mesh: TexturedMesh | None = None
    semantics: Semantics | None = None
    polygons: PolygonModel | None = None
    polygon_texture: Texture | None = None  # of the mesh of their finest level

    @property
    def finest(self) -> TexturedMesh:
        if self.polygons:
            return TexturedMesh(self.polygons.finest.mesh, self.polygon_texture)
        if self.mesh:
            return self.mesh
        if self.proxy is None:
            raise ValueError(f"{self.id} has neither a mesh nor a proxy")
        return TexturedMesh(self.proxy)
