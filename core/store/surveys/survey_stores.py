"""The two places where a survey can be kept."""

from __future__ import annotations

from pathlib import Path
from typing import Union

from ...spec.errors import InputError
from ..postgis import Schema
from .survey import SurveyFile
from .survey_database import SurveyDatabase

SurveyStore = Union[SurveyFile, SurveyDatabase]


def survey_source(
    file: str | None, database: str | None, schema: str, photo_folder: Path | None = None, crs: str | None = None
) -> SurveyStore:
    """A survey file goes first: the database may then still hold the footprints."""
    if file:
        return SurveyFile(Path(file))
    if database:
        return SurveyDatabase(Schema(database, schema), photo_folder, crs)
    raise InputError("Give a survey: its GeoPackage as --survey, or its PostGIS connection as --database.")


def survey_destinations(file: str | None, database: str | None, schema: str) -> list[SurveyStore]:
    """Those that are named. Raises InputError if there is none, or if writing to one would destroy something else."""
    stores: list[SurveyStore] = []
    if database:
        stores.append(SurveyDatabase(Schema(database, schema)))
    if file:
        stores.append(SurveyFile(Path(file).absolute()))
    if not stores:
        raise InputError("Say where the survey goes: a GeoPackage as --out, or a PostGIS connection as --database.")
    for store in stores:
        store.check_replaceable()
    return stores
