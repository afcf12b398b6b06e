"""Reads glTF 2.0, GLB, and the GLB inside a b3dm of 3D Tiles."""

from __future__ import annotations

import io
import json
import struct
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

import numpy as np
import trimesh

from ...geometry.arrays import Array
from ...geometry.meshes.textured import Page
from ...spec.errors import InputError
from .polygons import Colour, Polygons
from .texture_files import Companions

Z_UP_FROM_Y_UP = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
GAMMA = 2.2
_B3DM_HEADER = struct.Struct("<4s6I")
_DRACO = "KHR_draco_mesh_compression"


@dataclass(frozen=True, eq=False)
class GltfHeader:
    tree: dict[str, Any]
    start: int  # of the glTF in the file
    centre: Array | None  # that the vertices count from

    @classmethod
    def of(cls, path: Path) -> GltfHeader:
        try:
            with path.open("rb") as file:
                start, centre = _batch_header(file)
                tree = json_tree(file)
            if not isinstance(tree["asset"], dict):
                raise ValueError("its asset is no object")
            centre = centre or tree.get("extensions", {}).get("CESIUM_RTC", {}).get("center")
            return cls(tree, start, np.array(centre, float).reshape(3) if centre else None)
        except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
            raise InputError(f"{path} cannot be read as a mesh ({error}). Export it again.") from None

    @property
    def extras(self) -> dict[str, Any]:
        extras = self.tree["asset"].get("extras")
        return extras if isinstance(extras, dict) else {}

    @property
    def is_z_up(self) -> bool:
        """OpenDroneMap keeps the map's axes, and gives its easting and northing as the centre."""
        return not self.start and self.centre is not None and self.centre[2] == 0 and bool(self.centre.any())


def json_tree(file: IO[bytes]) -> dict[str, Any]:
    """Of the glTF or GLB that starts where the file stands."""
    start = file.read(20)
    if start.startswith(b"glTF"):
        return json.loads(_next_bytes(file, int.from_bytes(start[12:16], "little")))
    return json.loads(start + file.read())


def read_gltf(path: Path, companions: Companions) -> list[Polygons]:
    header = GltfHeader.of(path)
    tree = header.tree
    for name in tree.get("extensionsRequired", ()):
        if "compression" in name and not (name == _DRACO and find_spec("DracoPy")):
            raise ValueError(f"it is compressed, with {name}; turn that off")
    if "KHR_texture_transform" in tree.get("extensionsUsed", ()):
        companions.warn("its textures are transformed, so they are left out. Export it without KHR_texture_transform.")
        companions = Companions(path, None)
    for image in tree.get("images", ()):
        if not image.get("uri", "data:").startswith("data:") and not companions.find(image["uri"]):
            companions.page(image["uri"])  # warns
    data = path.read_bytes()[header.start :]
    _check_counts(tree, len(data))
    kind = "glb" if data.startswith(b"glTF") else "gltf"
    scene = trimesh.load_scene(
        io.BytesIO(data), kind, _Resolver(companions), process=False, skip_materials=not companions.wanted
    )
    pages: dict[int, Page | None] = {}
    parts = []
    for node in scene.graph.nodes_geometry:
        matrix, name = scene.graph[node]
        shape = scene.geometry[name]
        if isinstance(shape, trimesh.Trimesh) and len(shape.faces):
            parts.append(_part(shape, pages).placed(matrix if header.is_z_up else Z_UP_FROM_Y_UP @ matrix))
    return parts


def _batch_header(file: IO[bytes]) -> tuple[int, Any]:
    """Where the glTF starts, at which the file is left, and the centre that a b3dm gives."""
    magic, _, _, features, *others = _B3DM_HEADER.unpack(file.read(_B3DM_HEADER.size).ljust(_B3DM_HEADER.size))
    if magic != b"b3dm":
        return file.seek(0), None
    table = json.loads(_next_bytes(file, features).strip(b"\0 ") or b"{}")
    return file.seek(sum(others), io.SEEK_CUR), table.get("RTC_CENTER")


def _next_bytes(file: IO[bytes], size: int) -> bytes:
    at = file.tell()
    if at + size > file.seek(0, io.SEEK_END):
        raise ValueError("it is shorter than its header promises")
    file.seek(at)
    return file.read(size)


def _check_counts(tree: dict[str, Any], size: int) -> None:
    """trimesh fills an accessor that has no data with as many zeros as it claims. Draco packs a few to a byte."""
    if any("bufferView" not in entry and entry["count"] > max(100 * size, 1e8) for entry in tree.get("accessors", ())):
        raise ValueError("it claims more values than it can hold")


class _Resolver(dict[str, bytes]):
    """What trimesh asks for the files beside a glTF."""

    def __init__(self, companions: Companions) -> None:
        self._companions = companions

    def __missing__(self, name: str) -> bytes:
        if (file := self._companions.find(name)) is None:
            raise FileNotFoundError(f"{name} is missing")
        return file.read_bytes()


def _part(shape: trimesh.Trimesh, pages: dict[int, Page | None]) -> Polygons:
    visual: Any = shape.visual
    corners, uv = np.array(shape.faces).ravel(), getattr(visual, "uv", None)
    linear = visual.vertex_colors if visual.kind == "vertex" else getattr(visual, "vertex_attributes", {}).get("color")
    material: Page | Colour | None = None
    if (image := getattr(getattr(visual, "material", None), "baseColorTexture", None)) is not None:
        if id(image) not in pages:
            pages[id(image)] = Page.of(np.array(image.convert("RGB")), ".png")
        material = pages[id(image)]
    elif (factor := getattr(getattr(visual, "material", None), "baseColorFactor", None)) is not None:
        material = tuple(_from_linear(np.array(factor)).tolist())
    return Polygons(
        np.array(shape.vertices),
        np.full(len(shape.faces), 3),
        corners,
        None if linear is None else _from_linear(np.array(linear)),
        None if uv is None else np.array(uv)[corners] * (1, -1) + (0, 1),  # trimesh counts from the bottom
        [material],
    )


def _from_linear(values: Array) -> Array:
    white = np.iinfo(values.dtype).max if values.dtype.kind in "iu" else 1
    return np.rint(255 * np.clip(values[..., :3] / white, 0, 1) ** (1 / GAMMA)).astype(np.uint8)
