"""What a colleague finds in the toolbox, and what its dialogs start from."""

import re
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProcessingException
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex, QUrl
from running import run
from write_models import stage_order

_TOP = QModelIndex()
_made = []  # An algorithm takes its parameters with it.


def algorithm(name):
    """A new one, as a dialog gets."""
    _made.append(QgsApplication.processingRegistry().createAlgorithmById(f"samrecon:{name}"))
    return _made[-1]


def toolbox(search="", of="Toolbox"):
    """The groups as QGIS's own tree has them, each with its algorithms."""
    model = QgsProcessingToolboxProxyModel()
    kinds = QgsProcessingToolboxProxyModel.Filter
    model.setFilters(getattr(kinds, of, None) or getattr(kinds, f"Filter{of}"))
    model.setFilterString(search)

    def children(parent):
        return [model.index(row, 0, parent) for row in range(model.rowCount(parent))]

    ours = [index for index in children(_TOP) if index.data() == "SAM Recon"]
    return {group.data(): [own.data() for own in children(group)] for top in ours for group in children(top)}


def shown_parameters(name):
    from samrecon.bridge.compatibility import ADVANCED, HIDDEN

    return {
        own.name(): bool(own.flags() & ADVANCED)
        for own in algorithm(name).parameterDefinitions()
        if not own.flags() & HIDDEN
    }


@pytest.fixture(autouse=True)
def forget_algorithms():
    yield
    _made.clear()


@pytest.fixture
def everything():
    from samrecon.bridge.settings import show_everything

    yield lambda: show_everything(True)
    show_everything(False)


@pytest.fixture
def dock():
    from samrecon.bridge.starting_values import follow_dock

    follow_dock(lambda: {"survey": "/data/s.gpkg", "out": "/data/models", "preset": "fast", "schema": "flights"})
    yield
    follow_dock(None)


def starts_with(name):
    definitions = algorithm(name).parameterDefinitions()
    return {own.name(): own.defaultValueForGui() for own in definitions if own.guiDefaultValueOverride()}


def test_it_is_short_and_in_the_order_of_the_work():
    groups = toolbox()
    assert list(groups) == ["1. Photos", "2. Area and register", "3. Models", "4. Hand over", "5. Drone flights"]
    assert sum(map(len, groups.values())) <= 20
    parameters = shown_parameters("reconstruct")
    assert len(parameters) <= 25
    assert not parameters["GROUND_FIELD"] and not parameters["SAM"] and parameters["WORKERS"]
    assert "IMPORTANCE" not in parameters and "IMPORTANCE" in shown_parameters("importance")


def test_the_modeler_has_the_stages_in_their_order():
    from samrecon.core.spec.catalogue import STAGES

    steps = toolbox(of="Modeler")["6. Stage by stage"]
    assert [step.partition(". ")[2] for step in steps] == [STAGES[name].label for name in stage_order()]


def test_one_option_shows_every_algorithm_and_parameter(everything):
    from samrecon.core.spec.catalogue import STAGES

    everything()
    assert sum(map(len, toolbox().values())) == len(STAGES)
    assert len(shown_parameters("reconstruct")) == len(STAGES["reconstruct"].parameters)


def test_every_stage_has_its_place_and_its_help_opens_a_heading_of_the_manual():
    from samrecon.core.spec.catalogue import STAGES
    from samrecon.processing_provider.toolbox import groups

    listed = [tool.stage for group in groups() for tool in group.tools]
    assert sorted(listed) == sorted(STAGES), "List each stage once in processing_provider/toolbox.py."
    for stage in STAGES.values():
        address = QUrl(algorithm(stage.algorithm_id).helpUrl())
        headings = re.findall(r"(?m)^#+ (.*)", Path(address.toLocalFile()).read_text(encoding="utf-8"))
        assert address.fragment() in ["", *(heading.lower().replace(" ", "-") for heading in headings)], stage.name


@pytest.mark.parametrize("word", ["BAG", "LoD2", "goot", "luchtfoto"])
def test_the_words_of_the_trade_find_reconstruct(word):
    found = toolbox(word)
    assert "Reconstruct buildings" in found["3. Models"]
    assert "5. Drone flights" not in found


def test_a_dialog_starts_from_the_dock_and_a_script_does_not(dock):
    assert starts_with("reconstruct") == {
        "SURVEY": "/data/s.gpkg",
        "OUT": "/data/models",
        "PRESET": "fast",
        "SCHEMA": "flights",
    }
    assert starts_with("package") == {"PROJECT": "/data/models", "OUT": "/data/models-package"}
    assert starts_with("publish") == {"PROJECT": "/data/models"}
    assert starts_with("individualizemesh") == {}
    assert algorithm("reconstruct").parameterDefinition("PRESET").defaultValue() == "balanced"


def test_an_import_gets_a_lasting_name_and_the_projects_crs_unless_that_is_a_basemaps(dock, project, tmp_path):
    project.setFileName(str(tmp_path / "town.qgz"))
    (tmp_path / "survey.gpkg").touch()
    for code, is_fit in (("EPSG:28992", True), ("EPSG:3857", False), ("EPSG:4326", False), ("EPSG:2263", False)):
        project.setCrs(QgsCoordinateReferenceSystem(code))
        crs = {"CRS": project.crs()} if is_fit else {}
        assert starts_with("importsurvey") == {"OUT": str(tmp_path / "survey-2.gpkg"), **crs}


def test_a_message_names_the_dialogs_field(demo, tmp_path):
    delivery = {name: demo.delivery[name] for name in ("ORIENTATION", "IMAGES")}
    with pytest.raises(QgsProcessingException, match="with “CRS of the orientation”, such as"):
        run("importsurvey", **delivery, OUT=tmp_path / "survey.gpkg")


def test_paths_and_the_flags_of_other_programs_stay_as_they_are():
    from samrecon.bridge.wording import in_words

    text = "/data/--crs/a --out.tif {0} is odd. Start one per core, with --nthreads 1.\nAdd --no-vote."
    assert in_words(text).startswith(text.rpartition("--")[0] + "“")
    assert in_words(text).endswith("” switched off.")
