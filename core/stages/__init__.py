"""One function per algorithm, grouped by the analyst's task. Each reads, calls the methods, and writes."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Any

from ..spec.catalogue import PACKAGES


def stage_function(command: str) -> Callable[..., dict[str, Any]]:
    """It takes the stage's records and a listener. Only that stage's libraries are loaded."""
    name = command.replace("-", "_")
    return getattr(importlib.import_module(f".{PACKAGES[command]}.{name}", __name__), name)
