"""How the layers of check-register look over an orthophoto."""

from __future__ import annotations

from qgis.core import QgsFillSymbol, QgsRuleBasedRenderer, QgsVectorLayer

from ..core.spec.area.register import (
    ACCEPTED,
    ADDED,
    GONE,
    LARGER,
    NEW,
    REJECTED,
    REMOVED,
    SAME,
    SHIFTED,
    SMALLER,
    UNSEEN,
    VERDICT,
)
from .translation import tr

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
COLOURS = {
    NEW: "#56b4e9",
    LARGER: "#0072b2",
    SMALLER: "#e69f00",
    GONE: "#d55e00",
    SHIFTED: "#f0e442",
    UNSEEN: "#999999",
    SAME: "#ffffff",
}
_REGISTERED_COLOUR = "#ff00ff"  # as the photo inspector draws it


def finding_labels() -> dict[str, str]:
    return {
        NEW: tr("New"),
        LARGER: tr("Larger"),
        SMALLER: tr("Smaller"),
        GONE: tr("Gone"),
        SHIFTED: tr("Shifted"),
        UNSEEN: tr("Not seen"),
        SAME: tr("As registered"),
    }


def verdict_labels() -> dict[str, str]:
    return {ACCEPTED: tr("Accepted"), REJECTED: tr("Rejected")}


def style_findings(layer: QgsVectorLayer) -> None:
    """Outlines only, so that the roofs stay in view. A rejected finding fades."""
    stands = f"coalesce(\"{VERDICT}\", '') <> '{REJECTED}'"
    rules = [
        (label, f"\"finding\" = '{kind}' AND {stands}", _outline(COLOURS[kind], 0.25 if kind == SAME else 0.9))
        for kind, label in finding_labels().items()
    ]
    _set_rules(layer, [*rules, (verdict_labels()[REJECTED], f"NOT {stands}", _outline(COLOURS[SAME], 0.4, "dot"))])


def style_parts(layer: QgsVectorLayer) -> None:
    rules = []
    for change, label, kind, hatch in (
        (ADDED, tr("Added"), NEW, "b_diagonal"),
        (REMOVED, tr("Removed"), GONE, "f_diagonal"),
    ):
        symbol = QgsFillSymbol.createSimple({"color": COLOURS[kind], "style": hatch, "outline_style": "no"})
        rules.append((label, f"\"change\" = '{change}'", symbol))
    _set_rules(layer, rules)


def style_registered(layer: QgsVectorLayer) -> None:
    """Only where the measured outline is another."""
    differs = f"\"finding\" IN ('{LARGER}', '{SMALLER}', '{SHIFTED}')"
    _set_rules(layer, [(tr("Outline in the register"), differs, _outline(_REGISTERED_COLOUR, 0.4, "dash"))])


def _outline(colour: str, width_mm: float, line: str = "solid") -> QgsFillSymbol:
    return QgsFillSymbol.createSimple(
        {"style": "no", "outline_color": colour, "outline_width": str(width_mm), "outline_style": line}
    )


def _set_rules(layer: QgsVectorLayer, rules: list[tuple[str, str, QgsFillSymbol]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
