"""Tells a full disk from other failures."""

from __future__ import annotations

import errno
import shutil
from pathlib import Path

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
_FULL_BYTES = 1 << 20


def is_out_of_room(folder: Path, error: Exception | None = None) -> bool:
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return True
    usage = shutil.disk_usage(folder)
    return usage.total > 0 and usage.free < _FULL_BYTES  # some network drives report no size at all
