"""A mesh with a review stands out in the dock and on the map, also in a project that version 0.1 began."""

import subprocess
import sys

import pytest
from qgis.core import (
    QgsExpressionContextUtils,
    QgsFeature,
    QgsGeometry,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

POOR = "The <b>roof</b> is too high. Check the orientation."
BUILDINGS = {"good": ("ok", ""), "poor": ("ok", POOR), "old": ("ok", None), "block": ("fallback", "Only a block.")}
WELL_SEEN = "Mesh, 70% or more seen"


@pytest.fixture
def write(project, tmp_path):
    from samrecon.sam_recon_plugin.project_folder import ProjectFolder

    def folder(with_reviews, buildings=BUILDINGS):
        texts = ["id", "status", "folder", "revision", "reason", *["review"] * with_reviews]
        fields = [f"{name}:double" for name in ("ground_z", "roof_z", "seen_share")] + [f"{n}:string" for n in texts]
        layer = QgsVectorLayer("Polygon?crs=EPSG:28992&field=" + "&field=".join(fields), "", "memory")
        for name, (status, review) in buildings.items():
            feature = QgsFeature(layer.fields())
            feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(0, 0, 5, 5)))
            feature.setAttributes([0.0, 5.0, 0.9, name, status, name, "1", "", *[review] * with_reviews])
            assert layer.dataProvider().addFeature(feature)
        made, options = ProjectFolder(tmp_path), QgsVectorFileWriter.SaveVectorOptions()
        QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(made.results), project.transformContext(), options)
        (tmp_path / "project.json").write_text("{}")
        return made

    return folder


def shown(folder, project):
    from samrecon.sam_recon_plugin.result_group import ResultGroup

    ResultGroup(folder, project).update()
    return project.mapLayersByName("Buildings")[0]


def classes(layer):
    """The labels of the rules that draw each building."""
    renderer, context, found = layer.renderer().clone(), QgsRenderContext(), {}
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        found[feature["id"]] = [
            own.label() for own in renderer.rootRule().children() if own.isFilterOK(feature, context)
        ]
    renderer.stopRender(context)
    return found


def test_it_has_a_class_of_its_own_on_the_map(write, project):
    expected = {"good": [WELL_SEEN], "poor": ["Mesh, to review"], "old": [WELL_SEEN], "block": ["Proxy only"]}
    assert classes(shown(write(with_reviews=True), project)) == expected


def test_an_old_layer_draws_and_gains_the_class_with_the_column(write, project):
    folder = write(with_reviews=False)
    layer = shown(folder, project)
    assert classes(layer) == {"good": [WELL_SEEN], "poor": [WELL_SEEN], "old": [WELL_SEEN], "block": ["Proxy only"]}
    assert [own.review for own in folder.outcomes()] == [""] * 4
    layer.renderer().rootRule().children()[0].symbol().setColor(QColor("navy"))

    # From another process, as the engine does it.
    script = (
        "import sqlite3, sys; d = sqlite3.connect(sys.argv[1], isolation_level=None)\n"
        "for name in 'IsEmpty MinX MaxX MinY MaxY'.split(): d.create_function('ST_' + name, 1, lambda _: 0)\n"
        "d.execute('ALTER TABLE buildings ADD review TEXT')\n"
        "d.execute('UPDATE buildings SET review = ? WHERE id = ?', [sys.argv[2], 'poor'])"
    )
    subprocess.run([sys.executable, "-c", script, folder.results, POOR], check=True)

    assert shown(folder, project) is shown(folder, project) is layer
    assert (classes(layer)["poor"], classes(layer)["old"]) == (["Mesh, to review"], [WELL_SEEN])
    assert layer.renderer().rootRule().children()[1].symbol().color() == QColor("navy")
    assert {own.id: own.review for own in folder.outcomes()}["poor"] == POOR


def test_the_table_shows_it_from_the_project_and_from_a_run(write):
    from samrecon.core.spec.events import BuildingState
    from samrecon.sam_recon_plugin.building_table import BuildingRows

    rows = BuildingRows()
    rows.reset(write(with_reviews=True).outcomes())
    rows.show(BuildingState("new", "texture", "ok", "No texture.", POOR))
    assert [[rows.index(row, column).data() for column in (0, 1, 3)] for row in range(5)] == [
        ["good", "Mesh", ""],
        ["poor", "To review", POOR],
        ["old", "Mesh", ""],
        ["block", "Proxy only", "Only a block."],
        ["new", "To review", f"{POOR} No texture."],
    ]
    good, poor = (rows.index(row, 1).data(Qt.ItemDataRole.DecorationRole) for row in (0, 1))
    assert good != poor
    assert "&lt;b&gt;roof" in rows.index(1, 1).data(Qt.ItemDataRole.ToolTipRole)


def test_an_outdated_building_has_one_class_on_the_map_and_its_row_follows_the_mark(write, project):
    from samrecon.core.spec.project_files import OUTDATED
    from samrecon.sam_recon_plugin.building_table import BuildingRows

    def statuses():
        return [rows.index(row, 1).data() for row in range(4)]

    rows, gone = BuildingRows(), f"{OUTDATED} It was demolished."
    rows.reset(write(with_reviews=True).outcomes())
    folder = write(True, {**BUILDINGS, "good": ("ok", gone), "block": ("fallback", gone)})
    rows.follow_outdated(folder)
    assert statuses() == ["Outdated", "To review", "Mesh", "Outdated"]
    assert rows.index(3, 3).data() == gone
    expected = {"good": ["Outdated"], "poor": ["Mesh, to review"], "old": [WELL_SEEN], "block": ["Outdated"]}
    assert classes(shown(folder, project)) == classes(shown(folder, project)) == expected

    project.clear()
    rows.follow_outdated(write(with_reviews=True))
    assert statuses() == ["Mesh", "To review", "Mesh", "Proxy only"]
