"""The engine gets the features that the user sees, under the ids that they have in their file."""

import json
import shlex
import shutil

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from running import Log, column, run


@pytest.fixture
def footprints(demo, project):
    return project.addMapLayer(QgsVectorLayer(demo.footprints, "Footprints"))


@pytest.fixture
def link(demo, tmp_path):
    """Links with given heights, which spares the search for them. Gives the buildings' ids."""

    def linked_ids(buildings, log=None, **parameters):
        heights = {"GROUND_FIELD": "low", "ROOF_FIELD": "high", **parameters}
        outputs = run("link", log, SURVEY=demo.survey, BUILDINGS=buildings, OUT=tmp_path / "out", **heights)
        assert outputs["FAILED"] == 0
        return column(outputs["BUILDINGS_LAYER"])

    return linked_ids


def memory_layer(footprints, fields="", values=((), (), ())):
    """The first footprints, with heights, after `fields` that hold `values`."""
    uri = f"Polygon?crs={footprints.crs().authid()}{fields}&field=low:double&field=high:double"
    layer = QgsVectorLayer(uri, "Scratch", "memory")
    for original, own in zip(footprints.getFeatures(), values):
        feature = QgsFeature(layer.fields())
        feature.setGeometry(original.geometry().convexHull())
        feature.setAttributes([*own, 70.0, 79.0])
        assert layer.dataProvider().addFeature(feature)
    return layer


def saved(layer, path, project):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), project.transformContext(), options)
    return project.addMapLayer(QgsVectorLayer(str(path), path.stem))


def selection(layer):
    return QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)


@pytest.fixture
def named(footprints, project, tmp_path):
    """A GeoPackage of the buildings a, b and c, whose FIDs are 10, 20 and 30."""
    values = [(10, "a"), (20, "b"), (30, "c")]
    layer = memory_layer(footprints, "&field=fid:integer&field=house_ref:string", values)
    return saved(layer, tmp_path / "named.gpkg", project)


def test_a_plain_file_is_read_where_it_is(link, named):
    log = Log()
    assert link(named, log) == ["a", "b", "c"]
    assert f"--buildings={named.source()}" in shlex.split(log.commands[0])


def test_selected_features_only(link, named):
    named.selectByIds([10, 30])
    assert link(selection(named)) == ["a", "c"]


def test_an_empty_selection_is_named(link, named):
    with pytest.raises(QgsProcessingException, match="named has no features, or none is selected"):
        link(selection(named))


def test_a_layer_filter(link, named):
    named.setSubsetString("house_ref = 'b'")
    assert link(named) == ["b"]


@pytest.mark.parametrize("suffix", [".shp", ".geojson", ".gpkg"])
@pytest.mark.parametrize("names", [["id"], ["id", "street", "number"], ["number", "street", "id"], ["id", "fid"]])
def test_the_copy_of_a_filtered_file_has_each_value_under_its_name(suffix, names, project, tmp_path):
    from samrecon.bridge.sources import export_features

    if suffix == ".gpkg":  # There `fid` can only be first.
        names = sorted(names, key=lambda name: name != "fid")
    types = {"id": "string(9)", "street": "string(9)", "number": "integer", "fid": "integer"}
    scratch = QgsVectorLayer("Polygon?crs=EPSG:28992" + "".join(f"&field={n}:{types[n]}" for n in names), "", "memory")
    houses = [{"id": f"70{n}", "street": f"Lane {n}", "number": 9 - n, "fid": 10 * n} for n in (1, 2, 3)]
    for x, house in enumerate(houses):
        feature = QgsFeature(scratch.fields())
        feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, 0, x + 1, 1)))
        feature.setAttributes([house[name] for name in names])
        assert scratch.dataProvider().addFeature(feature)
    layer = saved(scratch, tmp_path / f"houses{suffix}", project)
    assert layer.setSubsetString("id <> '701'")
    context = QgsProcessingContext()

    copy = export_features(QgsProcessingFeatureSource(layer, context), "copy", context, QgsProcessingFeedback())

    def content(features):
        return {f.id(): ([f[name] for name in names], f.geometry().boundingBox().xMinimum()) for f in features}

    copied = content(QgsVectorLayer(copy).getFeatures())
    assert copied == content(layer.getFeatures())
    assert sorted(copied.values(), key=lambda row: row[1]) == [([houses[x][n] for n in names], x) for x in (1, 2)]


def test_a_filtered_shapefile_gives_a_building_its_id(link, footprints, project, tmp_path):
    houses = memory_layer(footprints, "&field=id:string(9)", (["701"], ["702"], ["703"]))
    path = saved(houses, tmp_path / "houses.shp", project).source()
    assert link(f"{path}|subset=id = '702'") == ["702"]


def test_unsaved_edits(link, named):
    named.startEditing()
    named.deleteFeature(10)
    try:
        assert link(named) == ["b", "c"]
    finally:
        named.rollBack()


def test_ids_are_separated_by_commas(link, named):
    assert link(named, IDS="c, a") == ["a", "c"]


def test_a_temporary_copy_keeps_the_fids_of_its_geopackage(link, named):
    assert link(named.materialize(QgsFeatureRequest().setFilterFid(20)), ID_FIELD="fid") == ["20"]


def test_a_selection_from_a_shapefile_without_ids_keeps_its_feature_numbers(link, footprints, project, tmp_path):
    layer = saved(memory_layer(footprints), tmp_path / "plain.shp", project)
    layer.selectByIds([0, 2])
    assert link(selection(layer)) == ["0", "2"]


def test_a_merged_layer_with_repeated_fids(link, footprints):
    layer = memory_layer(footprints, "&field=fid:integer&field=geom:string", [(1, "a"), (1, "b")])
    assert link(layer, ID_FIELD="geom") == ["a", "b"]


def test_a_memory_layer_with_invalid_geometry(link, footprints):
    layer = memory_layer(footprints, "&field=name:string", [("bow tie",)])
    (feature,) = layer.getFeatures()
    box = feature.geometry().boundingBox()
    x0, y0, x1, y1 = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
    bow_tie = QgsGeometry.fromWkt(f"Polygon(({x0} {y0}, {x1} {y1}, {x1} {y0}, {x0} {y1}, {x0} {y0}))")
    layer.dataProvider().changeGeometryValues({feature.id(): bow_tie})
    assert link(layer) == ["bow tie"]


def test_a_crs_that_was_corrected_in_qgis(link, footprints, project, tmp_path):
    mislabelled = memory_layer(footprints)
    mislabelled.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    layer = saved(mislabelled, tmp_path / "mislabelled.gpkg", project)
    layer.setCrs(footprints.crs())
    assert link(layer) == ["1", "2", "3"]


def test_a_run_from_the_dock_notices_a_building_that_was_deleted_from_the_file(named, demo, tmp_path):
    from samrecon.sam_recon_plugin.footprints import Footprints
    from samrecon.sam_recon_plugin.jobs import Request, _Run
    from samrecon.sam_recon_plugin.project_folder import ProjectFolder

    def outdated_after_linking(*fids):
        values = {"survey": demo.survey, "out": str(tmp_path / "out"), "ground_field": "low", "roof_field": "high"}
        from_dock = _Run(Request("link", values, Footprints(named, fids)))
        from_dock.run()
        assert from_dock.error is None
        return ProjectFolder(tmp_path / "out").outdated()

    assert outdated_after_linking(10, 20) == []
    assert named.dataProvider().deleteFeatures([20])
    assert outdated_after_linking(10) == ["b"]


def test_a_selection_is_an_area_and_the_links_are_a_plain_layer(named, footprints, demo, tmp_path):
    first = next(footprints.getFeatures())
    footprints.selectByIds([first.id()])
    heights = {"GROUND_FIELD": "low", "ROOF_FIELD": "high"}
    site = {"SURVEY": demo.survey, "BUILDINGS": named, "AREA": selection(footprints), "OUT": tmp_path / "out"}
    outputs = run("link", **site, **heights, LINKS="TEMPORARY_OUTPUT")
    assert column(outputs["BUILDINGS_LAYER"]) == ["a"]
    assert set(column(outputs["LINKS"])) == {"a"}
    assert set(column(outputs["LINKS"], "direction")) >= {"north", "east", "south", "west"}


def test_of_a_large_layer_only_the_surroundings_of_the_extent_are_copied(link, footprints):
    layer, log = memory_layer(footprints, "&field=id:string", (["near"], ["far"])), Log()
    near, far = layer.getFeatures()
    moved = far.geometry()
    moved.translate(5000, 0)
    assert layer.dataProvider().changeGeometryValues({far.id(): moved})
    assert link(layer, log, EXTENT=QgsReferencedRectangle(near.geometry().boundingBox(), layer.crs())) == ["near"]
    (copy,) = (word for word in shlex.split(log.commands[0]) if word.startswith("--buildings="))
    assert column(copy.partition("=")[2]) == ["near"]


def test_a_feature_limit_is_honoured_and_an_empty_batch_cell_skips_its_output(link, named):
    empty_cell = QgsProcessingOutputLayerDefinition("")
    assert link(QgsProcessingFeatureSourceDefinition(named.id(), featureLimit=1), LINKS=empty_cell) == ["a"]


@pytest.fixture(params=["file", "memory", "degrees"])
def terrace(request, footprints, project, tmp_path):
    """The house b between a, which touches it, and c, 5 m away. Also a demolished one, and one in another town."""
    layer = memory_layer(footprints, "&field=id:string&field=status:string", ())
    centre = next(footprints.getFeatures()).geometry().centroid().asPoint()
    for name, x, y in (("a", -6, 0), ("b", 0, 0), ("c", 11, 0), ("gone", 0, 7), ("far", 5000, 0)):
        x, y, feature = centre.x() + x, centre.y() + y, QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, y, x + 6, y + 6)))
        feature.setAttributes([name, "Pand gesloopt" if name == "gone" else "Pand in gebruik", 70.0, 79.0])
        assert layer.dataProvider().addFeature(feature)
    if request.param == "degrees":
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        layer = layer.materialize(QgsFeatureRequest().setDestinationCrs(degrees, project.transformContext()))
    file = saved(layer, tmp_path / "terrace.gpkg", project)
    shown = file if request.param == "file" else project.addMapLayer(layer)
    shown.selectByExpression("id = 'b'")
    return shown, file


def test_a_selection_has_the_neighbours_that_its_id_has_in_the_whole_layer(link, terrace, demo, tmp_path):
    from samrecon.sam_recon_plugin.footprints import Footprints
    from samrecon.sam_recon_plugin.jobs import Request, _Run

    def linked():
        report = json.loads((tmp_path / "out" / "b" / "report.json").read_bytes())
        shutil.rmtree(tmp_path / "out")
        return report["parameters"]["link"]["neighbours"], report["keys"]["link"]

    layer, file = terrace
    assert link(file, IDS="b") == ["b"]
    by_id = linked()
    assert len(by_id[0]) == 2

    log = Log()
    assert link(selection(layer), log) == ["b"]
    assert linked() == by_id
    (given,) = (word.partition("=")[2] for word in shlex.split(log.commands[0]) if word.startswith("--neighbours="))
    assert given == file.source() if layer is file else column(given) == ["a", "b", "c", "gone"]

    values = {"survey": demo.survey, "out": str(tmp_path / "out"), "ground_field": "low", "roof_field": "high"}
    from_dock = _Run(Request("link", values, Footprints(layer, layer.selectedFeatureIds())))
    from_dock.run()
    assert from_dock.error is None
    assert column(from_dock.outputs["buildings_layer"]) == ["b"]
    assert linked() == by_id
