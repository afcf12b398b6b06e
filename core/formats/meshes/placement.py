"""Where a mesh belongs on the map, as the file itself or a note of the program that wrote it says."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array
from ...spec.errors import InputError
from ..base.crs_notes import named_utm_crs, prj_beside
from ..base.documents import read_json, read_xml, well_formed
from ..base.text import first_text
from .gltf_reader import Z_UP_FROM_Y_UP, GltfHeader
from .ply_tables import read_comments
from .tileset import CONTENT_SUFFIXES, Content, contents_of, is_tileset

GEOCENTRIC = "EPSG:4978"
_TOPOCENTRIC = re.compile(r"ENU:\s*([-+.\d]+)\s*,\s*([-+.\d]+)")
_EARTH_RADII_M = (6.34e6, 6.40e6)
_ODM_NOTES = ("odm_georeferencing_model_geo.txt", "coords.txt")


@dataclass(frozen=True, eq=False)
class Placement:
    """A vertex goes through `matrix`, gets `offset` added, and is then in `crs`."""

    crs: str | None
    offset: Array | None
    path: Path  # the file that says so
    matrix: Array | None = None
    # Our 3D Tiles: the CRS that they were exported from, and how far that raised their heights.
    exported_from: tuple[str, float] | None = None


def placement_of(path: Path, first_tile: Path) -> Placement | None:
    return placements_of(path, [first_tile])[0]


def placements_of(path: Path, tiles: Sequence[Path]) -> list[Placement | None]:
    """Each tile may have its own. `path` is the file or folder that the user gave."""
    given = (path if path.is_dir() else path.parent).resolve()

    def folders_above(folder: Path) -> list[Path]:
        """ContextCapture keeps a tile in Data/Tile_x_y/, under the folder of its note."""
        chain = [folder, *folder.parents]
        return chain[: max(3, chain.index(given) + 1 if given in chain else 0)]

    @cache
    def tree(folder: Path) -> dict[Path, Content]:
        return contents_of(filter(is_tileset, _named(folder, "*.json")))

    @cache
    def named(folder: Path, pattern: str) -> list[Path]:
        return _named(folder, pattern)

    def place(tile: Path) -> Placement | None:
        folders = folders_above(tile.resolve().parent)
        header = GltfHeader.of(tile) if tile.suffix.lower() in CONTENT_SUFFIXES else None
        for folder in reversed(folders) if header else ():
            if header and (content := tree(folder).get(tile.resolve())):
                return _in_tileset(content, header)
        if ours := _from_our_comments(tile, header) or _from_our_note(tile):
            return ours
        found = None
        for note in _foreign_notes(tile, header, folders, named):
            found = note if found is None else _completed(found, note)
            if found.crs and (found.offset is not None or found.matrix is not None):
                break
        return found

    return [place(tile) for tile in tiles]


def read_offset(text: str, source: str) -> Array:
    """Two or three numbers. Between semicolons or spaces they may have a decimal comma."""
    text = text.strip().strip("()[]").replace("\u2212", "-")
    if ";" in text or not re.search(r",\s|^\S*$", text):
        words = [word.replace(",", ".") for word in re.split(r"\s*;\s*|\s+", text)]
    else:
        words = re.split(r"\s*,\s+" if re.fullmatch(r"[^.]*,\s[^.]*", text) else r"\s*,\s*", text)
    try:
        numbers = np.array([float(word.replace(",", ".")) for word in words])
    except ValueError:
        numbers = np.empty(0)
    if len(numbers) not in (2, 3) or not np.isfinite(numbers).all():
        raise InputError(f"{source} is {text[:60]!r}. Write it as X,Y,Z, such as 155000,463000,0.")
    return np.r_[numbers, 0][:3]


def _named(folder: Path, pattern: str) -> list[Path]:
    try:
        return sorted(file for file in folder.glob(pattern) if file.name[0] != "." and file.is_file())
    except OSError:
        return []


def _completed(first: Placement, second: Placement) -> Placement:
    if first.offset is None and second.offset is not None:
        return replace(second, crs=first.crs or second.crs)
    return replace(first, crs=first.crs or second.crs)


def _from_our_comments(tile: Path, header: GltfHeader | None) -> Placement | None:
    if header:
        return _ours(header.extras, tile) if header.extras.get("crs") else None
    lines = read_comments(tile)
    if tile.suffix.lower() == ".obj":
        lines = [line[2:] for line in first_text(tile).splitlines()[:2] if line.startswith("# ")]
    said = {key: rest for key, _, rest in (line.partition(" ") for line in lines)}
    origin = read_offset(said["origin"], f"The origin in {tile}") if said.get("crs") and "origin" in said else None
    return Placement(said["crs"], origin, tile) if said.get("crs") else None


def _from_our_note(tile: Path) -> Placement | None:
    note = tile.with_name(f"{tile.name}.origin.json")
    if not note.is_file():
        return None
    stored = read_json(note)[0]
    if not isinstance(stored, dict) or "origin" not in stored:
        raise InputError(f"{note} has no origin. Export the mesh again, or give both --crs and --offset.")
    return _ours(stored, note)


def _ours(stored: dict[str, Any], path: Path) -> Placement:
    origin = stored.get("origin")
    text = " ".join(map(str, origin)) if isinstance(origin, list) else str(origin)
    offset = None if origin is None else read_offset(text, f"The origin in {path}")
    return Placement(str(stored.get("crs") or "") or None, offset, path)


def _in_tileset(content: Content, header: GltfHeader) -> Placement:
    matrix = content.matrix @ _translation(header.centre)
    with well_formed(content.tileset, "a tileset"):
        if str(content.asset.get("gltfUpAxis")).upper() == "Z" and not header.is_z_up:
            matrix = matrix @ Z_UP_FROM_Y_UP.T
        extras, exported_from = content.asset.get("extras"), None
        if isinstance(extras, dict) and str(extras.get("generator")).startswith("SAM Recon"):
            exported_from = str(extras["crs"]), float(extras["height_offset_m"])
    return Placement(GEOCENTRIC if _is_on_globe(matrix[:3, 3]) else None, None, content.tileset, matrix, exported_from)


def _foreign_notes(
    tile: Path, header: GltfHeader | None, folders: list[Path], named: Callable[[Path, str], list[Path]]
) -> Iterator[Placement]:
    """The nearest first. One may give the CRS, and another the offset."""
    if header and header.centre is not None:
        if _is_on_globe(header.centre) and not header.is_z_up:
            yield Placement(GEOCENTRIC, None, tile, _translation(header.centre))
        yield Placement(None, header.centre, tile)
    if beside := prj_beside(tile):
        yield Placement(first_text(beside).strip() or None, None, beside)
    for note in (tile.with_suffix(".xml"), *(folder / "metadata.xml" for folder in folders)):
        if note.is_file() and "<ModelMetadata" in first_text(note):
            yield _from_metadata(note)
            return
    is_odm = any(path.name.startswith("odm_") for path in (tile, *folders[:2]))
    for folder in (folders[0], *(folder / "odm_georeferencing" for folder in folders)) if is_odm else ():
        if note_of_odm := next((folder / name for name in _ODM_NOTES if (folder / name).is_file()), None):
            yield _from_odm(note_of_odm)
            return
    # PIX4Dmatic writes them beside the mesh. PIX4Dmapper has them in 1_initial, and the mesh in 2_densification.
    for folder in (*folders[:2], *(folder / "1_initial" / "params" for folder in folders)):
        systems, offsets = named(folder, "*_wkt.prj"), named(folder, "*offset.xyz")
        if folder == folders[0] or folder.name == "params" or len(systems) == 1:
            # A .txt may be about anything, as gps_offset.txt is.
            texts = [note for note in named(folder, "*offset.txt") if systems or _is_named_for(note, "offset", tile)]
            if offset := _of_the_tile([*offsets, *texts], "offset", tile) or _of_the_tile(offsets, "offset", tile):
                yield Placement(None, read_offset(first_text(offset), str(offset)), offset)
            if system := _of_the_tile(systems, "wkt", tile):
                yield Placement(first_text(system).strip() or None, None, system)


def _of_the_tile(notes: list[Path], ending: str, tile: Path) -> Path | None:
    """Of several projects' notes, the one whose name the tile's starts with."""
    if len(notes) > 1:
        notes = [note for note in notes if _is_named_for(note, ending, tile)]
    return max(notes, key=lambda note: len(note.name), default=None)


def _is_named_for(note: Path, ending: str, tile: Path) -> bool:
    return f"{tile.stem}_".startswith(note.stem.removesuffix(ending))


def _from_metadata(path: Path) -> Placement:
    root = read_xml(path)
    crs, origin = ((root.findtext(name) or "").strip() for name in ("SRS", "SRSOrigin"))
    if centre := _TOPOCENTRIC.match(crs):
        crs = f"+proj=tmerc +lat_0={centre[1]} +lon_0={centre[2]} +k=1 +datum=WGS84 +units=m"
    offset = read_offset(origin, f"SRSOrigin in {path}") if origin else None
    is_local = crs.upper().startswith("LOCAL") and "[" not in crs
    return Placement(None if is_local else crs or None, offset, path)


def _from_odm(path: Path) -> Placement:
    crs, offset, *_ = *(line.strip() for line in first_text(path).splitlines()), "", ""
    return Placement(named_utm_crs(crs) or crs or None, read_offset(offset, f"Line 2 of {path}"), path)


def _is_on_globe(point: Array) -> bool:
    return bool(_EARTH_RADII_M[0] < np.linalg.norm(point.clip(-1e8, 1e8)) < _EARTH_RADII_M[1])


def _translation(shift: Array | None) -> Array:
    matrix = np.eye(4)
    matrix[:3, 3] = 0 if shift is None else shift
    return matrix
