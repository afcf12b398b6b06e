"""Files that people take for an orientation, and that are not read. Each is refused under its own name."""

from __future__ import annotations

import re
from pathlib import Path

from ...spec.errors import InputError
from ..base.text import Line, is_number
from .crs_lines import crs_on

_AS_OPK = "Export the orientation as a table of omega, phi and kappa."
_AS_COLMAP = "Export a georeferenced COLMAP model, or a table of omega, phi and kappa."
_ORIENT = "Give an adjusted orientation, or make one with Orient photos."
_BY_START = (
    (r"\$PROJECT\b", f"an Inpho project. {_AS_OPK}"),
    (r"NVM_V3", f"a VisualSFM model, which holds neither a CRS nor the photos' sizes. {_AS_COLMAP}"),
    (r"# Bundle file", f"a Bundler model, which holds neither a CRS nor the photos' names. {_AS_COLMAP}"),
    (r"(?s).{0,200}\bbegin project_parameters\b", f"an ImageStation (ISAT) project. {_AS_OPK}"),
    (r".*\d,Lat\s.*\d,Lon\s.*\d,Ellh", f"a DJI time stamp file, with positions but no angles. {_ORIENT}"),
    (r"(?s).*xmlns:xcr=", f"a RealityCapture sidecar of one photo. {_AS_COLMAP}"),
    (r'(?s)\{.{0,200}"(sfm_data_version|featuresFolders)"', f"a scene of OpenMVG or Meshroom. {_AS_COLMAP}"),
)
_SEARCHED = 2000


def refuse_unread_format(path: Path, start: str, has_columns: bool = False) -> None:
    """`start` is the file's first text. With `has_columns` the user has said what a table without a header holds."""
    found = next((what for pattern, what in _BY_START if re.match(pattern, start[:_SEARCHED])), None)
    if found := found or (None if has_columns else _opendronemap_input(path, start)):
        raise InputError(f"{path} is {found}")


def _opendronemap_input(path: Path, start: str) -> str | None:
    """Both of its input files are a bare CRS, and then rows without a header."""
    lines = [Line(path, 0, text) for text in start[:_SEARCHED].splitlines() if text.strip()]
    lines = [line for line in lines if not line.is_comment]
    if len(lines) < 2 or not crs_on(lines[0]) or ": " in lines[0].text:
        return None
    numeric = [is_number(cell) for cell in lines[1].cells(None)]
    if numeric[:6] == [True] * 5 + [False]:
        return "a list of control points, not of poses. Give it to Orient photos as --control-points."
    if numeric[:3] == [False, True, True]:
        return (
            "laid out as OpenDroneMap's geo.txt. Its angles are yaw, pitch and roll, and its poses are not adjusted. "
            "Give the folder of the finished OpenDroneMap project, or make an orientation with Orient photos."
        )
    return None
