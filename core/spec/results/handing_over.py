"""The stages that hand a whole run over."""

from __future__ import annotations

from ..parameters import Stage

STAGES: tuple[Stage, ...] = ()
