"""Labels and help, from the declarations. QGIS shows help as HTML."""

from __future__ import annotations

import re
from html import escape

from ..bridge.translation import tr
from ..core.spec.parameters import Kind, Parameter, Stage
from .toolbox import is_advanced


def parameter_label(declared: Parameter) -> str:
    return f"{tr(declared.label)} ({declared.unit})" if declared.unit else tr(declared.label)


def parameter_help(declared: Parameter) -> str:
    text = tr(declared.help)
    if declared.by_preset:
        text += " " + tr("By default the quality preset decides.")
    if declared.kind is Kind.TEXT_LIST and not declared.choices:
        text += " " + tr("Separate them with commas.")
    return escape(text, quote=False)


def stage_summary(stage: Stage) -> str:
    """The first sentence of the help, for the toolbox's tooltip."""
    return escape(re.split(r"(?<=\.) ", tr(stage.help))[0], quote=False)


def stage_help(stage: Stage) -> str:
    """One paragraph a line. Advanced parameters are explained by their tooltips."""
    paragraphs = [escape(tr(stage.help), quote=False)]
    paragraphs += [
        f"<b>{escape(parameter_label(declared), quote=False)}</b>: {parameter_help(declared)}"
        for declared in stage.parameters
        if not is_advanced(stage, declared)
    ]
    return "\n".join(paragraphs)
