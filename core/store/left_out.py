"""left_out.json: the photos that an analyst has ruled out, by building."""

from __future__ import annotations

from ..spec.errors import InputError
from ..spec.project_files import decode_left_out
from .project import Project


def read_left_out(project: Project) -> dict[str, list[str]]:
    path = project.left_out_path
    try:
        return decode_left_out(path.read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError as error:
        raise InputError(
            f'{path} cannot be read: {error}. Write it as {{"building id": ["photo name"]}}, or delete it.'
        ) from None
