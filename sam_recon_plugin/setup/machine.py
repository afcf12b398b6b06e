"""Whether the engine's libraries exist for this computer, which is known before anything is downloaded."""

from __future__ import annotations

import ctypes
import os
import platform
import re
import sys
from contextlib import suppress
from dataclasses import dataclass

from ...bridge.translation import tr
from ...core.spec.setup.supported import MIN_GLIBC, MIN_MACOS


@dataclass(frozen=True)
class Machine:
    """What is not known is left empty, and counts against nobody."""

    processor: str = ""  # as `platform.machine()` spells it, but of the hardware where QGIS is emulated
    release: tuple[int, ...] = ()  # of macOS, or of glibc on Linux

    @classmethod
    def current(cls) -> Machine:
        if sys.platform == "darwin":
            # By the kernel, since a program that was built for an old macOS is told that it runs on 10.16.
            processor = "arm64" if _under_rosetta() else platform.machine()
            return cls(processor, (macos_of_kernel(platform.release()),))
        return cls(platform.machine(), _glibc())

    def fault(self, system: str) -> str:
        """Why no Python will do on it. Windows on ARM has none: it runs an x64 Python."""
        if system == "darwin" and self.processor == "x86_64":
            return tr("This Mac has an Intel processor. The engine's libraries exist for Apple silicon only.")
        if system == "darwin" and () < self.release < (MIN_MACOS,):
            problem = tr("This Mac runs macOS {found}. The engine's libraries need macOS {wanted} or newer.")
            return problem.format(found=dotted(self.release), wanted=MIN_MACOS)
        if system == "linux" and self.processor not in ("", "x86_64"):
            problem = tr("This computer's processor is {found}. On Linux the engine's libraries exist for x86-64 only.")
            return problem.format(found=self.processor)
        if system == "linux" and () < self.release < MIN_GLIBC:
            problem = tr("This Linux has glibc {found}. The engine's libraries need {wanted} or newer.")
            return problem.format(found=dotted(self.release), wanted=dotted(MIN_GLIBC))
        return ""


def macos_of_kernel(release: str) -> int:
    """Darwin 20 to 24 are macOS 11 to 15, and Darwin 25 is macOS 26."""
    darwin = int(release.partition(".")[0])
    return darwin + 1 if darwin >= 25 else max(darwin - 9, 10)


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def _under_rosetta() -> bool:
    """An Intel Mac does not know the question, and leaves the answer at 0."""
    answer = ctypes.c_int(0)
    size = ctypes.c_size_t(ctypes.sizeof(answer))
    ask = ctypes.CDLL(None).sysctlbyname
    ask(b"sysctl.proc_translated", ctypes.byref(answer), ctypes.byref(size), None, ctypes.c_size_t(0))
    return answer.value == 1


def _glibc() -> tuple[int, ...]:
    with suppress(AttributeError, OSError, ValueError):
        return tuple(map(int, re.findall(r"\d+", os.confstr("CS_GNU_LIBC_VERSION") or "")[:2]))
    return ()
