"""The stages that finish a building: its texture and its report."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs import ProjectInput
from ..options import Execution, setting, switch
from ..parameters import Record, Stage
from ..steps import EVERY_RUN, STEPS, project_step


@dataclass(frozen=True)
class TextureOptions(Record):
    texel_size: float = setting(
        "Texel size", "The size of a texture's pixel on the building. 0 takes that of the photos.", 0.0, (0, 10), "m"
    )
    max_texture_size: int = setting(
        "Largest texture", "A building that needs a longer side than this gets larger texels.", 2048, (128, 4096), "px"
    )
    level_seams: bool = switch("Level seams", "Even out the colours where one photo meets another.")


_TEXTURE = project_step(
    "texture",
    "Texture buildings",
    "Paints each building's mesh from the photos that show it best, and evens out the seams between them.",
    TextureOptions,
)
_REPORT = Stage(
    "report",
    "Write reports",
    STEPS,
    "Writes a web page for each building, with renders, the photos used, how much was seen, residuals and timings.",
    (ProjectInput, Execution),
    EVERY_RUN,
)
STAGES = (_TEXTURE, _REPORT)
