"""Errors that are not bugs. Their text is shown as it is, so it names the cause and the cure."""

import sys

from .passwords import without_passwords

_MAX_FOLDER_PATH, _NAME_TOO_LONG = 248, 206  # Windows' limit, and its code for the error


class InputError(Exception):
    """The user's data or parameters are wrong. Ends a run with exit status 2."""

    def __str__(self) -> str:
        return without_passwords(super().__str__())


class PhotoError(InputError):
    """One photo cannot be used. A run warns and carries on without it."""


class BuildingError(Exception):
    """One building cannot be carried through a stage. The text becomes its `reason`."""


def path_too_long(error: BaseException) -> str:
    """The cause and cure if that is what the error means, else "". Windows reports such a path as not found."""
    name = str(getattr(error, "filename2", None) or getattr(error, "filename", None) or "")
    is_refused = isinstance(error, FileNotFoundError) or getattr(error, "winerror", 0) == _NAME_TOO_LONG
    if sys.platform == "win32" and len(name) >= _MAX_FOLDER_PATH and is_refused:
        return f"The path {name} is too long for Windows. Choose a folder with a shorter path, or enable long paths."
    return ""
