"""How result layers look, on the map and in a 3D view."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsContrastEnhancement,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPointCloudLayer,
    QgsPointCloudRgbRenderer,
    QgsProject,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ..core.spec.project_files import OUTDATED
from .compatibility import set_material, use_absolute_heights
from .field_names import name_fields
from .translation import tr

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
STATUS_COLOURS = {"ok": "#009e73", "fallback": "#e69f00", "failed": "#d55e00", "pending": "#808080"}
REVIEW_COLOUR = "#7b3294"  # darker than all of them
OUTDATED_COLOUR = "#4d4d4d"
_PARTLY_SEEN_COLOUR = "#56b4e9"
_CUT_COLOUR = "#cc79a7"
_FLIGHT_COLOUR = "#0072b2"
_WELL_SEEN_SHARE = 0.7
_WELL_SEEN = f'"status" = \'ok\' AND "seen_share" >= {_WELL_SEEN_SHARE}'
_PARTLY_SEEN = f'"status" = \'ok\' AND NOT "seen_share" >= {_WELL_SEEN_SHARE}'
_CUT = '"status" = \'ok\' AND "seen_share" IS NULL'
_TO_REVIEW = "\"status\" = 'ok' AND \"review\" <> ''"
_OUTDATED = f"coalesce(\"review\", '') LIKE '{OUTDATED}%'"
_BRIGHTEST = 65535  # LAS colours have 16 bits


def result_tables() -> dict[str, str]:
    """The layers of buildings.gpkg with their names, from the top of a legend."""
    return {
        "buildings": tr("Buildings"),
        "meshes": tr("Meshes"),
        "polygon_models": tr("Polygon models"),
        "proxies": tr("Proxies"),
        "roof_planes": tr("Roof planes"),
        "walls": tr("Walls"),
    }


def style_result(layer: QgsVectorLayer, output: str, project: QgsProject, offset_m: float = 0.0) -> None:
    """Style `layer`, which is in `project`, as the declared output named `output`. `offset_m` lifts it in 3D."""
    if output.removesuffix("_layer") in result_tables():
        name_fields(layer)
    if output == "meshes_layer":
        _style_solids(layer, QColor("#d9c8ae"), offset_m)
    elif output == "polygon_models_layer":
        _style_solids(layer, QColor("#c4b49a"), offset_m, edges=True)
        switch_off(layer, project)  # It stands where the mesh does.
    elif output == "walls_layer":
        _style_solids(layer, QColor("#8c8c8c"), offset_m)
        switch_off(layer, project)
    elif output == "proxies_layer":
        _style_solids(layer, QColor("#7fa8c9"), offset_m)
        if not _has_proxies_alone(layer):
            switch_off(layer, project)  # A proxy encloses its mesh, and would hide it.
    elif output == "roof_planes_layer":
        _style_solids(layer, QColor("#c8664b"), offset_m)
        switch_off(layer, project)  # They lie in the mesh's surface, and would flicker with it.
    elif output == "buildings_layer" and {"status", "reason", "seen_share"} <= set(layer.fields().names()):
        _style_by_status(layer)
        _hide_column(layer, "revision")
    elif output == "coverage_layer":
        _style_by_views(layer)
    elif output == "route_layer":
        _style_route(layer, offset_m)
    elif output == "viewpoints_layer":
        _style_viewpoints(layer)
    elif output == "take_off_layer":
        layer.setRenderer(QgsSingleSymbolRenderer(_marker("star", STATUS_COLOURS["failed"], 5)))
    elif output == "residuals_layer":
        _style_residuals(layer)
    else:
        outline = {"style": "no", "outline_color": "#3d6a96", "outline_width": "0.3"}
        layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(outline)))
    layer.triggerRepaint()


def refresh_result(layer: QgsVectorLayer) -> None:
    """Show what a run has written to its file."""
    layer.reload()
    layer.updateFields()
    if any(layer.attributeAliases().values()):
        name_fields(layer)
    add_review_class(layer)
    layer.updateExtents()
    layer.triggerRepaint()
    layer.trigger3DUpdate()


def add_review_class(layer: QgsVectorLayer) -> None:
    """Set reviews and outdated buildings apart in a style by status, which keeps its colours. Any other style stays.

    The layer of an earlier version gains its column and these classes at the next run, while it may be on the map.
    """
    renderer = layer.renderer()
    if not isinstance(renderer, QgsRuleBasedRenderer) or "review" not in layer.fields().names():
        return
    renderer = renderer.clone()
    root = renderer.rootRule()
    meshes = [rule for rule in root.children() if rule.filterExpression() in (_WELL_SEEN, _PARTLY_SEEN, _CUT)]
    for rule in meshes:
        rule.setFilterExpression(f"{rule.filterExpression()} AND coalesce(\"review\", '') = ''")
    if meshes:
        root.insertChild(0, _hatched("b_diagonal", REVIEW_COLOUR, _TO_REVIEW, tr("Mesh, to review")))
    if not any(rule.filterExpression() == _TO_REVIEW for rule in root.children()):
        return
    for rule in root.children():
        if rule.filterExpression().startswith('"status" = '):
            rule.setFilterExpression(f"({rule.filterExpression()}) AND NOT {_OUTDATED}")
    root.appendChild(_hatched("diagonal_x", OUTDATED_COLOUR, _OUTDATED, tr("Outdated")))
    layer.setRenderer(renderer)


def _hatched(pattern: str, colour: str, condition: str, label: str) -> QgsRuleBasedRenderer.Rule:
    style = {"style": pattern, "color": colour, "outline_color": colour, "outline_width": "0.9"}
    return QgsRuleBasedRenderer.Rule(QgsFillSymbol.createSimple(style), 0, 0, condition, label)


def style_cloud(layer: QgsPointCloudLayer) -> None:
    """In the photos' colours."""
    renderer = QgsPointCloudRgbRenderer()
    renderer.setPointSize(0.5)
    _stretch_colours(renderer)
    layer.setRenderer(renderer)
    try:
        from qgis._3d import QgsPointCloudLayer3DRenderer, QgsRgbPointCloud3DSymbol
    except ImportError:
        return
    in_3d = QgsPointCloudLayer3DRenderer()
    try:
        symbol = QgsRgbPointCloud3DSymbol()
    except TypeError:  # The API page of QGIS 4.2 calls it abstract.
        in_3d.convertFrom2DRenderer(renderer)
    else:
        _stretch_colours(symbol)
        in_3d.setSymbol(symbol)
    in_3d.setLayer(layer)
    layer.setRenderer3D(in_3d)


def _stretch_colours(painter: Any) -> None:
    for setter in (
        painter.setRedContrastEnhancement,
        painter.setGreenContrastEnhancement,
        painter.setBlueContrastEnhancement,
    ):
        stretch = QgsContrastEnhancement(Qgis.DataType.UInt16)
        stretch.setMinimumValue(0)
        stretch.setMaximumValue(_BRIGHTEST)
        stretch.setContrastEnhancementAlgorithm(
            QgsContrastEnhancement.ContrastEnhancementAlgorithm.StretchToMinimumMaximum
        )
        setter(stretch)


def _has_proxies_alone(proxies: QgsVectorLayer) -> bool:
    meshes = QgsVectorLayer(proxies.source().rpartition("|")[0] + "|layername=meshes")
    return proxies.featureCount() > 0 and meshes.featureCount() == 0


def switch_off(layer: QgsVectorLayer, project: QgsProject) -> None:
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is not None:
        node.setItemVisibilityChecked(False)


def _hide_column(layer: QgsVectorLayer, name: str) -> None:
    if (index := layer.fields().lookupField(name)) >= 0:
        table = layer.attributeTableConfig()
        table.setColumnHidden(index, True)
        layer.setAttributeTableConfig(table)


def _style_by_status(layer: QgsVectorLayer) -> None:
    """Outlines with a faint fill, so that an orthophoto shows through."""
    percent = round(100 * _WELL_SEEN_SHARE)
    classes = (
        (_WELL_SEEN, STATUS_COLOURS["ok"], tr("Mesh, {percent}% or more seen")),
        (_PARTLY_SEEN, _PARTLY_SEEN_COLOUR, tr("Mesh, less than {percent}% seen")),
        (_CUT, _CUT_COLOUR, tr("Mesh, not from photos")),
        ("\"status\" = 'fallback'", STATUS_COLOURS["fallback"], tr("Proxy only")),
        ("\"status\" = 'failed'", STATUS_COLOURS["failed"], tr("Failed")),
        ("\"status\" = 'pending'", STATUS_COLOURS["pending"], tr("Not finished")),
    )
    rules = []
    for condition, colour, label in classes:
        symbol = QgsFillSymbol.createSimple({"outline_color": colour, "outline_width": "0.7"})
        fill = QColor(colour)
        fill.setAlpha(45)
        symbol.setColor(fill)
        rules.append((condition, symbol, label.format(percent=percent)))
    _style_by_rules(layer, *rules)
    add_review_class(layer)


def _marker(shape: str, colour: str, size_mm: float) -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple({"name": shape, "color": colour, "outline_style": "no", "size": str(size_mm)})


def _style_by_rules(layer: QgsVectorLayer, *rules: tuple[str, QgsSymbol, str]) -> None:
    """Each rule is a condition, its symbol and its label."""
    root = QgsRuleBasedRenderer.Rule(None)
    for condition, symbol, label in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _style_by_views(layer: QgsVectorLayer) -> None:
    _style_by_rules(
        layer,
        ('"views" >= 3', _marker("circle", STATUS_COLOURS["ok"], 0.8), tr("In three photos or more")),
        ('"views" < 3', _marker("circle", STATUS_COLOURS["failed"], 1.6), tr("In fewer photos")),
    )


def _style_viewpoints(layer: QgsVectorLayer) -> None:
    """Arrows that point where the camera does."""
    arrow = _marker("arrow", _FLIGHT_COLOUR, 7)
    arrow.setDataDefinedAngle(QgsProperty.fromField("heading_true_deg"))
    layer.setRenderer(QgsSingleSymbolRenderer(arrow))


def _style_residuals(layer: QgsVectorLayer) -> None:
    _style_by_rules(
        layer,
        ('"used" AND "kind" = \'gps\'', _marker("circle", _FLIGHT_COLOUR, 1.6), tr("GPS position")),
        ('"used" AND "kind" = \'control\'', _marker("triangle", STATUS_COLOURS["ok"], 3.5), tr("Control point")),
        ("\"kind\" = 'check'", _marker("diamond", STATUS_COLOURS["fallback"], 3.5), tr("Check point")),
        ('NOT "used" AND "kind" <> \'check\'', _marker("square", STATUS_COLOURS["failed"], 2.5), tr("Not used")),
    )


def _style_route(layer: QgsVectorLayer, offset_m: float) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": _FLIGHT_COLOUR, "width": "0.4"})))
    try:
        from qgis._3d import QgsLine3DSymbol
    except ImportError:
        return
    symbol = QgsLine3DSymbol()
    symbol.setRenderAsSimpleLines(True)
    symbol.setWidth(3)
    _show_in_3d(layer, symbol, QColor(_FLIGHT_COLOUR), QColor(_FLIGHT_COLOUR), offset_m)


def _style_solids(layer: QgsVectorLayer, colour: QColor, offset_m: float, edges: bool = False) -> None:
    fill = QgsFillSymbol.createSimple({"color": colour.name(), "outline_color": colour.name()})
    layer.setRenderer(QgsSingleSymbolRenderer(fill))
    layer.setOpacity(0.5)
    try:
        from qgis._3d import QgsPolygon3DSymbol
    except ImportError:  # QGIS can be built without 3D.
        return
    symbol = QgsPolygon3DSymbol()
    symbol.setEdgesEnabled(edges)
    _show_in_3d(layer, symbol, colour.darker(125), colour.darker(250), offset_m)


def _show_in_3d(layer: QgsVectorLayer, symbol: Any, lit: QColor, shaded: QColor, offset_m: float) -> None:
    from qgis._3d import QgsPhongMaterialSettings, QgsVectorLayer3DRenderer

    material = QgsPhongMaterialSettings()
    material.setDiffuse(lit)
    material.setAmbient(shaded)
    material.setSpecular(QColor("black"))
    use_absolute_heights(symbol, offset_m)
    set_material(symbol, material)
    renderer = QgsVectorLayer3DRenderer(symbol)
    renderer.setLayer(layer)
    layer.setRenderer3D(renderer)
