"""The command line, built from `spec`."""

from __future__ import annotations

import logging
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from ..native.openmp import only_openmp_of
from ..spec.errors import InputError, path_too_long
from ..spec.events import Failure, Listener, Message, Result
from ..spec.passwords import without_passwords
from ..spec.setup.installation import OTHER_VERSION, VERSION_VARIABLE
from ..spec.version import VERSION
from ..stages import stage_function
from .console import Console, JsonLines
from .parser import COMMANDS, build_parser

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    # Before the arguments are read, since a plugin of another version may spell them differently.
    if os.environ.get(VERSION_VARIABLE, VERSION) != VERSION:
        print(VERSION, file=sys.stderr)
        return OTHER_VERSION
    values = vars(build_parser().parse_args(arguments))
    stage = COMMANDS[values["stage"]]
    warnings.showwarning = _show_warning
    with closing(JsonLines() if values["json"] else Console()) as listener, only_openmp_of("pycolmap"):
        try:
            records = stage.records_from(values)
            function = stage_function(stage.name)
            # A polite kill unwinds like Ctrl+C, so that workers and half-written files are cleared away.
            # After the import, since COLMAP's logging takes the signal for itself when it is loaded.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            with _logged_warnings(listener):
                outputs = function(*records, listener)
            listener(Result(outputs))
            return 0
        except InputError as error:
            listener(Failure(str(error), bad_input=True))
            return BAD_INPUT
        except KeyboardInterrupt:
            listener(Failure("Cancelled. Run it again to carry on where it stopped.", bad_input=False))
        except OSError as error:
            listener(Failure(path_too_long(error) or f"The system refused: {error}", bad_input=False))
        except Exception as error:
            print(without_passwords(traceback.format_exc()), end="", file=sys.stderr)
            listener(Failure(f"Unexpected {type(error).__name__}: {error}", bad_input=False))
    return 1


@contextmanager
def _logged_warnings(listener: Listener) -> Iterator[None]:
    """The layers that have no listener log their warnings."""

    class Relay(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            listener(Message(record.getMessage(), warning=True))

    logger, relay = logging.getLogger("sam_recon"), Relay(logging.WARNING)
    logger.addHandler(relay)
    try:
        yield
    finally:
        logger.removeHandler(relay)


def _show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: object = None,
    line: object = None,
) -> None:
    """GDAL's warnings name the layer as it was given."""
    print(without_passwords(warnings.formatwarning(message, category, filename, lineno)), end="", file=sys.stderr)
