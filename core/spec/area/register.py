"""The stage that holds the register against the photos."""

from __future__ import annotations

from ..parameters import Stage

STAGES: tuple[Stage, ...] = ()
