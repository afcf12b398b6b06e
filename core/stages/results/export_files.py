"""The files of an export: their names, and how those of an earlier one are told from the user's."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...formats.base.destination import claim, marked
from ...formats.meshes.earlier_pictures import earlier_pictures, is_our_library
from ...formats.meshes.texture_files import plain_stem
from ...spec.results.exporting import ExportOptions
from ...store.names import file_name

_SUFFIXES = {"cityjson": ".city.json", "cityjsonseq": ".city.jsonl", "glb": ".glb", "obj": ".obj"}
_IS_CITYJSON = marked(rb'\A\{"type":"CityJSON",[^\n]*\n[^\n]*?"attributes":\{[^\n]*?"status":"\w+",[^\n]*?"ground_z":')
_NAMES_US = marked(rb'"generator": ?"SAM Recon ')
_IS_OURS = {
    "cityjson": _IS_CITYJSON,
    "cityjsonseq": _IS_CITYJSON,
    "glb": _NAMES_US,
    "obj": marked(rb"\A# crs [^\n]*\n# origin [^\n]*\nmtllib "),
    "3dtiles": _NAMES_US,
}
_IS_PLACE = marked(rb'\A\{\s*"crs":.*"origin":.*"up_axis":')


def export_files(folder: Path, ids: Sequence[str], options: ExportOptions) -> dict[Path, list[str]]:
    """Each file to write, and its buildings."""
    suffix = _SUFFIXES.get(options.format, "/tileset.json")
    if not options.per_building:
        return {folder / ("tileset.json" if options.format == "3dtiles" else f"buildings{suffix}"): list(ids)}
    files, taken = {}, {"buildings", "appearance", "tiles", "tileset.json"}
    for building_id in ids:
        name = file_name(building_id, taken, spaces=False)
        taken.add(name.casefold())
        files[folder / f"{name}{suffix}"] = [building_id]
    return files


def place_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.origin.json")


def replaced_files(written: Iterable[Path], withdrawn: Iterable[Path], format: str) -> set[Path]:
    """All files of earlier exports under these names. Refuses if one of the user's stands in the way."""
    is_ours, earlier = _IS_OURS[format], set[Path]()
    for path in (*written, *filter(is_ours, withdrawn)):
        earlier.add(claim(path, is_ours))
        if format == "3dtiles":
            tiles = (tile for tile in path.parent.glob("tiles/*") if re.fullmatch(r"tile-\d+\.glb", tile.name))
            earlier.update(claim(tile, _NAMES_US) for tile in tiles)
        elif format in ("glb", "obj"):
            earlier.add(claim(place_path(path), _IS_PLACE))
        if format == "obj":
            earlier.update(earlier_pictures(path), filter(is_our_library, [path.with_name(f"{plain_stem(path)}.mtl")]))
        elif format.startswith("cityjson"):
            earlier.update(earlier_pictures(path, path.parent / "appearance"))
    return {path for path in earlier if path.exists()}
