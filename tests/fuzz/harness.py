"""Runs a reader under atheris: `python tests/fuzz/SCRIPT.py TARGET -max_total_time=60`.

A reader may raise InputError and nothing else. Each other error is printed once as FINDING, with the path of its
input, and the run goes on. `python tests/fuzz/SCRIPT.py TARGET FILE` reads one such input again.
"""

import gc
import random
import re
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import FunctionType

import atheris

from sam_recon.spec.errors import InputError

_CHECKOUT = Path(__file__).parents[2]
_LIMITS = ("-timeout=10", "-rss_limit_mb=3000", "-max_len=20000")
_VALUE = re.compile(rb'-?[0-9][0-9.e+-]*|(?<=: )"[^"]*"|\[[^][]*\]|(?<=>)[^<>]+(?=<)')
_ODD_VALUES = b'0 -1 1 0.5 90 1e-320 1e9 1e30 -1e308 1e999 99999999999999999999 NaN null true "" "a" [] {} [[]] '.split(
    b" "
)


@dataclass(frozen=True)
class Target:
    """`seeds` writes sound files into a folder and returns those to damage. `read` gets one, beside the others."""

    seeds: Callable[[Path], Iterable[Path]]
    read: Callable[[Path], object]


def main(targets: Mapping[str, Target]) -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in targets:
        sys.exit(f"Name one target: {' '.join(targets)}")
    target, arguments = targets[sys.argv[1]], sys.argv[2:]
    work = Path(tempfile.mkdtemp(prefix=f"fuzz-{sys.argv[1]}-"))
    for name in ("files", "corpus"):
        (work / name).mkdir()
    warnings.simplefilter("ignore")
    seeds = [(path, path.read_bytes()) for path in target.seeds(work / "files")]
    for number, (path, content) in enumerate(seeds):
        target.read(path)  # a seed that is refused would exercise nothing
        (work / "corpus" / str(number)).write_bytes(bytes([number]) + content)
    _instrument_readers()
    found = set()

    def read_one(data):
        if not data:
            return
        path, content = seeds[data[0] % len(seeds)]
        path.write_bytes(data[1:])
        try:
            target.read(path)
        except InputError:
            pass
        except Exception as error:
            if (place := _place_of(error)) not in found:
                found.add(place)
                kept = work / f"finding-{len(found)}"
                kept.write_bytes(data)
                print(f"FINDING {kept} ({path.name}) at {place}: {str(error)[:200]!r}", flush=True)
                traceback.print_exc(limit=-6)
        finally:
            path.write_bytes(content)

    inputs = [] if any(not argument.startswith("-") for argument in arguments) else [str(work / "corpus")]
    atheris.Setup(
        [sys.argv[0], *_LIMITS, f"-artifact_prefix={work}/", *arguments, *inputs], read_one, custom_mutator=_mutated
    )
    atheris.Fuzz()


def _mutated(data, max_size, seed):
    """Half the time a whole value is swapped, since a changed byte seldom gets past the syntax."""
    rng, values = random.Random(seed), list(_VALUE.finditer(data, 1))
    if not values or rng.random() < 0.5:
        return atheris.Mutate(data, max_size)
    value = rng.choice(values)
    return (data[: value.start()] + rng.choice(_ODD_VALUES) + data[value.end() :])[:max_size]


def _instrument_readers():
    """Only `formats`, and not its numba kernels, which are compiled from their byte code."""
    objects = gc.get_objects()
    kernels = {item.py_func for item in objects if type(item).__name__ == "CPUDispatcher"}
    for item in objects:
        if type(item) is FunctionType and item not in kernels:
            file = Path(item.__code__.co_filename)
            if file.is_relative_to(_CHECKOUT / "core" / "formats") and "<locals>" not in item.__qualname__:
                atheris.instrument_func(item)


def _place_of(error):
    frames = traceback.extract_tb(error.__traceback__)
    last = next((frame for frame in reversed(frames) if Path(frame.filename).is_relative_to(_CHECKOUT / "core")), None)
    return f"{type(error).__name__} in {Path(last.filename).name}:{last.lineno}" if last else type(error).__name__
