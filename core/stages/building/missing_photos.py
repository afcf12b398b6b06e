"""Keeps a result from being made again, unasked, out of fewer photos than it has."""

from __future__ import annotations

from collections.abc import Callable, Collection

from ...formats.base.listing import first_few
from ...run.batch import Batch
from ...spec.project_files import LEFT_OUT
from ...store.building import Building


def spare_if_photos_are_lost(
    batch: Batch, building: Building, ruled_out: Collection[str], is_lost: Callable[[str], bool]
) -> bool:
    """Whether the run leaves the building as it is, since photos that its cloud was made from cannot be used now."""
    if not building.made("match-dense"):
        return False
    unread = building.report.figures["crop"]["photos_left_out"]
    used = [name for name in building.report.photo_stamps if name not in unread]
    if lost := [name for name in used if name not in ruled_out and is_lost(name)]:
        batch.spare(building)
        batch.warn(
            f"{building.id} keeps its earlier result: {len(lost)} of the {len(used)} photos that it was made from are "
            f"missing or unreadable ({first_few(lost, 3)}). Bring them back. To make it again without them, name them "
            f"in {LEFT_OUT}, or delete {building.folder}."
        )
    return bool(lost)
