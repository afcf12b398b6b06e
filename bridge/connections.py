"""A PostGIS connection that is saved in QGIS, as the engine takes it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from qgis.core import QgsDataSourceUri, QgsProcessingException, QgsProviderRegistry

from .translation import tr

# A keyword and its value, quoted or not. Matching every pair keeps a keyword inside a value from counting.
_PAIR = re.compile(r"(\w+)=(?:'((?:[^'\\]|\\.)*)'|(\S*))", re.DOTALL)


@dataclass(frozen=True)
class Connection:
    keywords: str  # for libpq, without the password
    password: str = field(repr=False)


def saved_connection(name: str) -> Connection:
    """With the login that is stored beside it, or in its authentication configuration."""
    saved = QgsProviderRegistry.instance().providerMetadata("postgres").connections(False)
    if name not in saved:
        # The name is not repeated: it may be a connection string, with a password.
        problem = tr("QGIS has no saved PostGIS connection of that name. It has: {names}.")
        raise QgsProcessingException(problem.format(names=", ".join(saved) or tr("none")))
    uri = QgsDataSourceUri(saved[name].uri())
    pairs = _PAIR.findall(uri.connectionInfo(True))
    values = {key: re.sub(r"\\(.)", r"\1", quoted) if quoted else bare for key, quoted, bare in pairs}
    password = values.pop("password", "")
    if uri.authConfigId() and not (password or "sslcert" in values):
        problem = tr("The login of the connection {name} could not be read. Is the master password entered?")
        raise QgsProcessingException(problem.format(name=name))
    return Connection(" ".join(f"{key}={_quoted(value)}" for key, value in values.items() if value), password)


def _quoted(value: str) -> str:
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
