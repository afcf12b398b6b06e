"""Finds passwords in connection strings and addresses, so that they are neither taken in nor repeated."""

from __future__ import annotations

import re

_HIDDEN = "***"
_VALUE = r"""'(?:\\.|[^'\\])*'|"[^"]*"|\{[^}]*\}|\S+"""
# The first group stays. A path may have been made of the address, which leaves one slash, or a backslash.
_PATTERNS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"""((?:^|(?<=[\s?&;,:'"]))(?:(?:ssl|pg)?password|passwd|pwd)\s*=\s*)(?:{_VALUE})""",
        r"(\b[a-z][\w+]+:[/\\]{1,2}[^/\\@:\s]*:)(?!\d+[/\\])\S*(?=@)",  # the login of an address, not its port
        r"(\b(?:OCI|ODBC):[^/@\s]+/)\S+(?=@)",
    )
)
_DATABASE_URI = re.compile(r"\bpostgres(ql)?://[^/@:]*:(?!\d+/).*@", re.IGNORECASE)  # a password with spaces, too


def holds_password(text: str) -> bool:
    return any(pattern.search(text) for pattern in (*_PATTERNS, _DATABASE_URI))


def without_passwords(text: str) -> str:
    for pattern in _PATTERNS:
        text = pattern.sub(rf"\1{_HIDDEN}", text)
    return text
