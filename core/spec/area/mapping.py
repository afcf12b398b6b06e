"""The stage that maps a whole area."""

from __future__ import annotations

from ..parameters import Stage

STAGES: tuple[Stage, ...] = ()
