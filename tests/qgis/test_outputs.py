"""Layers go where the user wants them and on to other algorithms, and options and logins reach the engine."""

import shlex

import pytest
from postgres import private_postgres
from qgis.core import (
    QgsApplication,
    QgsAuthMethodConfig,
    QgsProcessingException,
    QgsProperty,
    QgsSettings,
    QgsVectorLayer,
)
from running import Log, column, run

_AWKWARD = r"it's a \ pass=word host=x"


def test_photo_footprints_are_a_temporary_layer_that_another_algorithm_accepts(demo, project):
    import processing

    run("photofootprints", load=True, SURVEY=demo.survey, OUT="TEMPORARY_OUTPUT")
    (layer,) = project.mapLayers().values()
    assert (layer.providerType(), layer.crs().authid()) == ("memory", "EPSG:28992")
    assert column(layer, "photo") == column(demo.photo_footprints, "image_name")
    values = {"INPUT": layer, "EXPRESSION": "direction = 'north'", "OUTPUT": "TEMPORARY_OUTPUT"}
    assert 0 < processing.run("native:extractbyexpression", values)["OUTPUT"].featureCount() < layer.featureCount()


def test_a_layer_goes_to_any_format_but_never_over_an_input(demo, tmp_path):
    unset = QgsProperty.fromExpression("NULL")
    outputs = run("photofootprints", SURVEY=demo.survey, EXTENT=unset, OUT=tmp_path / "photos.shp")
    assert len(column(outputs["OUT"], "azimuth")) == outputs["PHOTOS"] > 0
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        run("photofootprints", SURVEY=demo.survey, OUT=demo.survey)
    assert QgsVectorLayer(demo.photo_footprints).isValid()


def test_the_options_fill_in_what_a_run_leaves_unset(tmp_path):
    from samrecon.bridge.settings import Settings

    def words(**parameters):
        log = Log()
        log.cancel()
        with pytest.raises(QgsProcessingException):
            run("segment", log, PROJECT=tmp_path, **parameters)
        return set(shlex.split(log.commands[0]))

    Settings(checkpoint="/models/sam.pt", workers=3).save()
    try:
        assert {"--workers=3", "--checkpoint=/models/sam.pt"} <= words(WORKERS=0)
        assert {"--workers=1", "--checkpoint=/other.pt"} <= words(WORKERS=1, CHECKPOINT="/other.pt")
    finally:
        Settings().save()


@pytest.fixture(scope="module")
def database():
    with private_postgres() as server:
        name = server.new_database()
        server.psql(name, f"CREATE ROLE analyst SUPERUSER LOGIN PASSWORD $${_AWKWARD}$$")
        yield server, name


def stored_login():
    return {"username": "analyst", "password": _AWKWARD, "saveUsername": "true", "savePassword": "true"}


def authentication_configuration():
    manager = QgsApplication.authManager()
    assert manager.setMasterPassword("master", True)
    configuration = QgsAuthMethodConfig("Basic")
    configuration.setName("City")
    configuration.setConfigMap({"username": "analyst", "password": _AWKWARD})
    assert manager.storeAuthenticationConfig(configuration)[0]
    return {"authcfg": configuration.id()}


@pytest.mark.parametrize("login", [stored_login, authentication_configuration])
def test_a_saved_connection_logs_in_and_its_password_is_never_shown(database, demo, login):
    server, name = database
    settings, log = QgsSettings(), Log()
    for key, value in {"host": server.socket_folder, "port": server.port, "database": name, **login()}.items():
        settings.setValue(f"PostgreSQL/connections/City/{key}", value)
    delivery = {key: demo.delivery[key] for key in ("ORIENTATION", "IMAGES")}
    try:
        outputs = run("importsurvey", log, **delivery, CRS="EPSG:28992", DATABASE="City", SCHEMA=login.__name__)
        with pytest.raises(QgsProcessingException) as raised:
            run("importsurvey", **delivery, CRS="EPSG:28992", DATABASE="password=hidden")
    finally:
        settings.remove("PostgreSQL/connections/City")
    assert server.psql(name, f"SELECT count(*) FROM {login.__name__}.image_specs") == str(outputs["PHOTOS"])
    shown = " ".join([*log.commands, *log.lines, *log.warnings, str(outputs)])
    assert "analyst" in shown and "pass=word" not in shown
    assert "hidden" not in str(raised.value)


def test_a_mapped_area_arrives_as_its_orthophoto_and_each_raster_once(demo, smallest, project, tmp_path):
    from samrecon.sam_recon_plugin.ground import mapped_terrain

    for _ in range(2):
        run("maparea", load=True, SURVEY=demo.survey, EXTENT=smallest, CELL_SIZE=0.4, OUT=tmp_path)
    nodes = project.layerTreeRoot().findLayers()
    assert sorted((node.name(), node.isVisible(), node.layer().isValid()) for node in nodes) == [
        ("Orthophoto", True, True),
        ("Surface model", False, True),
        ("Terrain model", False, True),
    ]
    assert mapped_terrain(project) == str(tmp_path / "terrain.tif")
