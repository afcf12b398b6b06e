"""Writes glTF 2.0 and GLB. In the file y is up and north is -z, coordinates are single, and colours are linear."""

from __future__ import annotations

import base64
import io
import json
import struct
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.textured import Page, Texture, TexturedMesh
from ...spec.errors import InputError
from ...spec.version import VERSION
from ..base.atomic import replacing
from .gltf_reader import GAMMA, Z_UP_FROM_Y_UP, json_tree, read_gltf
from .polygons import PLAIN_GREY

__all__ = ["Node", "read_gltf", "read_own_texture", "write_gltf"]

_COMPONENTS = {"<f4": 5126, "<u4": 5125, "<u2": 5123}
_VERTEX_BUFFER, _INDEX_BUFFER = 34962, 34963
_CLAMPED_SAMPLER = {"magFilter": 9729, "minFilter": 9987, "wrapS": 33071, "wrapT": 33071}
_LARGEST_BYTES = 2**32 - 2**24


@dataclass(frozen=True, eq=False)
class Node:
    """A model whose coordinates are small, and where it stands."""

    name: str
    model: TexturedMesh
    place: Array = field(default_factory=lambda: np.zeros(3))
    attributes: Mapping[str, Any] = field(default_factory=dict)


def write_gltf(path: Path, nodes: Iterable[Node], extras: Mapping[str, Any]) -> None:
    """One file, binary unless it ends in .gltf. Written here because trimesh encodes each picture again."""
    asset = _Asset()
    for node in nodes:
        asset.add(node)
        if len(asset.buffer) > _LARGEST_BYTES:
            raise InputError(
                f"{path.name} would exceed the 4 GB that a GLB holds. Write one per building, or 3D Tiles."
            )
    tree = {
        "asset": {"version": "2.0", "generator": f"SAM Recon {VERSION}", "extras": dict(extras)},
        "scene": 0,
        "scenes": [{"nodes": list(range(len(asset.lists["nodes"])))}],
        "buffers": [{"byteLength": len(asset.buffer)}],
        **asset.lists,
    }
    with replacing(path) as scratch, scratch.open("wb") as file:
        if path.suffix.lower() == ".gltf":
            uri = "data:application/octet-stream;base64," + base64.b64encode(asset.buffer).decode("ascii")
            file.write(json.dumps(tree | {"buffers": [{"byteLength": len(asset.buffer), "uri": uri}]}).encode())
        else:
            text = json.dumps(tree, separators=(",", ":"), allow_nan=False).encode()
            text += b" " * (-len(text) % 4)
            file.write(struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(asset.buffer), len(text), b"JSON"))
            file.writelines([text, struct.pack("<I4s", len(asset.buffer), b"BIN\0"), asset.buffer])


def read_own_texture(path: Path) -> Texture:
    """The texture of a GLB that `write_gltf` made of one model with one page, for its faces in their order."""
    try:
        data = path.read_bytes()
        tree = json_tree(io.BytesIO(data))
        buffer = data[28 + struct.unpack_from("<I", data, 12)[0] :]
        if len(buffer) != tree["buffers"][0]["byteLength"]:
            raise ValueError("it is cut short")

        def view(owner: dict[str, int]) -> bytes:
            buffer_view = tree["bufferViews"][owner["bufferView"]]
            return buffer[buffer_view["byteOffset"] : buffer_view["byteOffset"] + buffer_view["byteLength"]]

        primitive = tree["meshes"][0]["primitives"][0]
        corners = np.frombuffer(view(tree["accessors"][primitive["indices"]]), "<u4").reshape(-1, 3)
        uv = np.frombuffer(view(tree["accessors"][primitive["attributes"]["TEXCOORD_0"]]), "<f4").reshape(-1, 2)
        return Texture((Page(view(tree["images"][0])),), np.zeros(len(corners), int), uv[corners].astype(float))
    except (OSError, ValueError, LookupError, struct.error) as error:
        raise InputError(f"{path} cannot be read ({error}). Delete it, and run the texture stage again.") from None


class _Asset:
    def __init__(self) -> None:
        self.lists: dict[str, list[dict[str, Any]]] = {"nodes": []}
        self.buffer = bytearray()

    def add(self, node: Node) -> None:
        entry = {"name": node.name, "mesh": self._append("meshes", {"primitives": list(self._primitives(node.model))})}
        if node.place.any():
            entry["translation"] = _y_up(node.place).tolist()
        self._append("nodes", entry | ({"extras": dict(node.attributes)} if node.attributes else {}))

    def _primitives(self, model: TexturedMesh) -> Iterator[dict[str, Any]]:
        """Flat-shaded: corners share a vertex only if they agree in everything."""
        mesh, texture = model.mesh, model.texture
        areas = mesh.area_vectors
        sizes = np.linalg.norm(areas, axis=1, keepdims=True)
        normals = np.where(sizes > 0, np.round(areas / np.maximum(sizes, 1e-300), 4), (0, 0, 1)) + 0.0
        columns = {"POSITION": _y_up(mesh.triangles), "NORMAL": _y_up(normals)[:, None].repeat(3, axis=1)}
        if texture:
            columns["TEXCOORD_0"] = texture.uv
        elif mesh.colours is not None:
            columns["COLOR_0"] = (mesh.colours[mesh.faces] / 255) ** GAMMA
        table = np.concatenate(list(columns.values()), axis=2).astype("<f4")
        splits = np.cumsum([column.shape[2] for column in columns.values()])[:-1]
        for page in np.unique(texture.page_of) if texture else [0]:
            rows = (table[texture.page_of == page] if texture else table).reshape(-1, table.shape[2])
            _, firsts, corners = np.unique(rows.view(f"V{rows.strides[0]}").ravel(), True, True)
            values = zip(columns, np.split(rows[firsts], splits, axis=1))
            yield {
                "attributes": {name: self._accessor(accessor, name == "POSITION") for name, accessor in values},
                "indices": self._accessor(corners.astype("<u4")),
                "material": self._material(texture.pages[page] if texture else None, mesh.colours is not None),
            }

    def _material(self, page: Page | None, coloured: bool) -> int:
        surface: dict[str, Any] = {"metallicFactor": 0, "roughnessFactor": 1}
        if page:
            self.lists["samplers"] = [_CLAMPED_SAMPLER]
            image = self._append("images", {"bufferView": self._view(page.data), "mimeType": page.media_type})
            surface["baseColorTexture"] = {"index": self._append("textures", {"source": image, "sampler": 0})}
        elif not coloured:
            surface["baseColorFactor"] = [*(round((channel / 255) ** GAMMA, 4) for channel in PLAIN_GREY), 1]
        return self._append("materials", {"pbrMetallicRoughness": surface})

    def _accessor(self, values: Array, bounded: bool = False) -> int:
        entry = {
            "bufferView": self._view(values.tobytes(), _INDEX_BUFFER if values.ndim == 1 else _VERTEX_BUFFER),
            "componentType": _COMPONENTS[values.dtype.str],
            "count": len(values),
            "type": "SCALAR" if values.ndim == 1 else f"VEC{values.shape[1]}",
        }
        if bounded:
            entry |= {"min": values.min(axis=0).tolist(), "max": values.max(axis=0).tolist()}
        return self._append("accessors", entry)

    def _view(self, data: bytes, target: int = 0) -> int:
        entry = {"buffer": 0, "byteOffset": len(self.buffer), "byteLength": len(data)}
        self.buffer += data + bytes(-len(data) % 4)
        return self._append("bufferViews", entry | ({"target": target} if target else {}))

    def _append(self, name: str, entry: dict[str, Any]) -> int:
        self.lists.setdefault(name, []).append(entry)
        return len(self.lists[name]) - 1


def _y_up(points: Array) -> Array:
    return points @ Z_UP_FROM_Y_UP[:3, :3]
