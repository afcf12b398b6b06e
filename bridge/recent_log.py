"""The last lines of the programs that the plugin has run since QGIS started, without their passwords."""

from __future__ import annotations

import re
import time
from collections import deque
from collections.abc import Mapping, Sequence
from urllib.parse import unquote

from ..core.spec.events import BuildingState, Failure, Message, decode
from ..core.spec.passwords import without_passwords
from .process_group import command_line

_HIDDEN = "***"
_MAX_LINES, _MAX_WIDTH = 300, 2000
_SECRET_NAME = re.compile("PASSWORD|PASSWD|SECRET|TOKEN", re.IGNORECASE)
_PASSWORD_IN_ADDRESS = re.compile(r"://[^/@:\s]*:([^@\s]+)@")
# A package index may take a token in the place of the user, and a web service a key in the query.
_LOGIN_IN_ADDRESS = re.compile(r"(://)[^/@\s]+(?=@)")
_KEY_IN_ADDRESS = re.compile(r"([?&][\w-]*(?:key|token|sig|signature)=)[^&\s]+", re.IGNORECASE)

_lines: deque[str] = deque(maxlen=_MAX_LINES)


def recent_lines() -> list[str]:
    return list(_lines)


class RunLog:
    """Of one program. Its `environment` tells which passwords it knows, and so might print."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        secrets = {value for name, value in environment.items() if _SECRET_NAME.search(name)}
        for password in _PASSWORD_IN_ADDRESS.findall(" ".join(environment.values())):
            secrets |= {password, unquote(password)}
        # One or two characters are a switch, such as 0 or 1, and hiding them would garble every line.
        self._secrets = sorted((secret for secret in secrets if len(secret) > 2), key=len, reverse=True)
        # Word by word, since quoting for a shell would disguise a password. A script is named by its first line.
        words = [self._cleaned(word).partition("\n")[0] for word in command]
        _lines.append(f"{time.strftime('%Y-%m-%d %H:%M:%S')} $ {command_line(words)}")

    def note(self, line: str) -> None:
        """Progress and results are left out."""
        event = decode(line)
        if event is None:
            self._keep(line)
        elif isinstance(event, (Message, Failure)):
            self._keep(event.text)
        elif isinstance(event, BuildingState) and event.status != "running":
            self._keep(event.line)

    def end(self, status: int, errors: str) -> None:
        self._keep(errors)
        _lines.append(f"exit status {status}")

    def _keep(self, text: str) -> None:
        _lines.extend(line[:_MAX_WIDTH] for line in self._cleaned(text).splitlines() if line.strip())

    def _cleaned(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _HIDDEN)
        for pattern in (_LOGIN_IN_ADDRESS, _KEY_IN_ADDRESS):
            text = pattern.sub(rf"\1{_HIDDEN}", without_passwords(text))
        return text
