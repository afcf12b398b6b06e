"""The pictures and material files that a mesh file names."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import PIL.Image

from ...geometry.meshes.textured import Page, Texture
from ..base.atomic import free_name, replacing

_LONGEST_SIDE_PX = 32_766


class Companions:
    """Finds the files that `path` names. Without `warn`, only the shape is wanted and no picture is read."""

    def __init__(self, path: Path, warn: Callable[[str], None] | None) -> None:
        self._path, self._warn = path, warn
        self._pages: dict[tuple[str, Path | None], Page | None] = {}

    @property
    def wanted(self) -> bool:
        return self._warn is not None

    def warn(self, cause: str) -> None:
        if self._warn:
            self._warn(f"{self._path}: {cause}")

    def find(self, name: str, folder: Path | None = None) -> Path | None:
        """Names come from other computers: with backslashes, as URLs, in another case, or with a stale folder."""
        folder = folder or self._path.parent
        for spelling in (name, unquote(name)):
            # One slash at the start, so that a name cannot lead to another computer.
            spelling = re.sub(r"^(file:)?/+", "/", spelling.strip().strip('"').replace("\\", "/"))
            for candidate in (folder / spelling, folder / Path(spelling).name):
                if found := _in_any_case(candidate):
                    return found
        return None

    def page(self, name: str, folder: Path | None = None) -> Page | None:
        if self.wanted and (name, folder) not in self._pages:
            file = self.find(name, folder)
            if file is None:
                self.warn(f"its texture {name} is missing, so those faces have none. Put it beside the mesh.")
            self._pages[name, folder] = None if file is None else self.page_from(file.read_bytes(), name)
        return self._pages.get((name, folder))

    def page_from(self, data: bytes, name: str) -> Page | None:
        try:
            if data.startswith((b"\xff\xd8\xff", b"\x89PNG")):
                page = Page(data)
            else:
                page = Page.of(np.array(PIL.Image.open(io.BytesIO(data)).convert("RGB")), ".png")
            if max(page.image.shape) > _LONGEST_SIDE_PX:
                raise ValueError("too large")
        except (ValueError, OSError, PIL.Image.DecompressionBombError):
            self.warn(f"its texture {name} cannot be read, so those faces have none. Save it as JPEG or PNG.")
            return None
        return page


def plain_stem(path: Path) -> str:
    """For the files beside a mesh. Many readers end a name at a space, and guess its code page."""
    stem = re.sub(r"[^A-Za-z0-9._-]", lambda other: f"~{ord(other[0]):x}", path.stem.replace(" ", "_"))
    return stem[:200]


def write_pages(mesh_path: Path, texture: Texture, first: int = 0) -> list[str]:
    """Write a texture's pictures beside the mesh, and give their names."""
    stem = f"{plain_stem(mesh_path)}_{mesh_path.suffix[1:].lower()}"
    wanted = (f"{stem}_{number}{page.suffix}" for number, page in enumerate(texture.pages, first))
    names = [free_name(mesh_path.with_name(name)).name for name in wanted]
    for name, page in zip(names, texture.pages):
        with replacing(mesh_path.with_name(name)) as scratch:
            scratch.write_bytes(page.data)
    return names


def _in_any_case(path: Path) -> Path | None:
    try:
        if path.is_file():
            return path
        name = path.name.casefold()
        return next(
            (entry for entry in sorted(path.parent.iterdir()) if entry.name.casefold() == name and entry.is_file()),
            None,
        )
    except (OSError, ValueError):
        return None
