"""The stages that make and compare polygon models."""

from __future__ import annotations

from ..parameters import Stage

STAGES: tuple[Stage, ...] = ()
