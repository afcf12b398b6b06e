"""The engine's words as a user of QGIS reads them: translated, and with the dialog's fields in place of flags.

The engine writes English, and stores it so. Its sentences are known by the templates that `make translations` collects.
"""

from __future__ import annotations

import json
import re
from functools import lru_cache

from ..core.spec.catalogue import STAGES
from ..core.spec.parameters import Parameter, Stage
from .resources import PLUGIN_FOLDER
from .translation import tr, tr_collected

_SENTENCE_END = re.compile(r"(?<=[.?])(\s+)(?![a-z(])")
_FLAG = re.compile(r"(?<![^\s(])--(no-)?([a-z][a-z0-9-]*)(?![\w/\\]|\.\w)(?: (?:FILE|NAME|DIR)\b)?")


class _Template:
    """A sentence with {0}, {1} and so on where the engine fills in a number or a name."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.pattern = re.compile("(.*?)".join(map(re.escape, re.split(r"\{\d+\}", text))))


def in_words(text: str, stage: Stage | None = None) -> str:
    """`stage` is the one whose dialog the user knows, by default Reconstruct. An unknown sentence stays English."""
    translated = "".join(map(_sentence, _SENTENCE_END.split(text)))
    return _FLAG.sub(lambda flag: _field(flag, stage or STAGES["reconstruct"]), translated)


def choice_label(choice: str) -> str:
    """The help and the commands name a choice by its English word, so that stays in sight."""
    word = tr_collected(choice)
    return choice if word == choice else f"{word} ({choice})"


def _sentence(text: str) -> str:
    template, values = _recognised(text)
    return text if template is None else tr_collected(template.text).format(*values)


@lru_cache(maxsize=4096)
def _recognised(text: str) -> tuple[_Template | None, tuple[str, ...]]:
    for template in _templates():
        if match := template.pattern.fullmatch(text):
            return template, match.groups()
    return None, ()


@lru_cache(maxsize=1)
def _templates() -> list[_Template]:
    """The longest first, since a short one may fit a sentence that a longer one describes better."""
    texts = json.loads((PLUGIN_FOLDER / "i18n" / "engine.json").read_bytes())
    return [_Template(text) for text in sorted(texts, key=len, reverse=True)]


def _field(flag: re.Match[str], stage: Stage) -> str:
    """A flag of another program, such as pip, stays. One of another stage is named as it is there."""
    negated, name = flag[1], flag[2].replace("-", "_")
    candidates = (declared for own in (stage, *STAGES.values()) for declared in own.parameters)
    declared: Parameter | None = next((declared for declared in candidates if declared.name == name), None)
    if declared is None:
        return flag[0]
    field = f"“{tr(declared.label)}”"
    return tr("{field} switched off").format(field=field) if negated else field
