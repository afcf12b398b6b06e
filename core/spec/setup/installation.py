"""How the plugin makes sure of its engine."""

from __future__ import annotations

from dataclasses import dataclass

from ..parameters import Kind, Output, Record, Stage, parameter

# The plugin puts its version in this variable. An engine of another prints its own, and exits with this status.
VERSION_VARIABLE = "SAM_RECON_PLUGIN_VERSION"
OTHER_VERSION = 3


@dataclass(frozen=True)
class SelfTestOptions(Record):
    sam: bool = parameter(Kind.SWITCH, "Segment Anything", "Test PyTorch and SAM's packages too.", False)


# A command, but no Processing algorithm.
SELF_TEST = Stage(
    "self-test",
    "Test the engine",
    "Installation",
    "Loads every stage, and gives each native library a small job.",
    (SelfTestOptions,),
    (Output("version", Kind.TEXT, "Version"),),
)
