"""Which of a project's buildings are handed on."""

from __future__ import annotations

from collections.abc import Sequence

from ...formats.base.listing import first_few
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...store.project import Project


def handed_on(project: Project, ids: Sequence[str], listener: Listener) -> tuple[list[str], list[str]]:
    """The buildings that go out, and the outdated ones that do not. One that is named goes out in any case."""
    if ids:
        return list(dict.fromkeys(ids)), []
    outdated = [building.id for building in project.each_building(list(project.folders)) if building.report.outdated]
    if outdated:
        finding = f"no longer in the footprints: {first_few(outdated, 10)}. Name them in --ids to have them anyway."
        if len(outdated) == len(project.folders):
            raise InputError(f"All buildings in {project.folder} are {finding}")
        listener(Message(f"Left out, since they are {finding}", warning=True))
    left_out = set(outdated)
    return [id for id in project.folders if id not in left_out], outdated
