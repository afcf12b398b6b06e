"""The algorithms are what the stages declare."""

from html import unescape

from qgis.core import QgsApplication, QgsProcessingContext


def algorithm_of(stage):
    return QgsApplication.processingRegistry().algorithmById(f"samrecon:{stage.algorithm_id}")


def test_every_stage_is_an_algorithm_with_its_parameters_outputs_and_help():
    from samrecon.bridge.compatibility import ADVANCED
    from samrecon.core.spec.catalogue import STAGES

    assert len(QgsApplication.processingRegistry().providerById("samrecon").algorithms()) == len(STAGES)
    for stage in STAGES.values():
        algorithm = algorithm_of(stage)
        assert algorithm.displayName().endswith(stage.label)
        assert stage.help in unescape(algorithm.shortHelpString())
        assert not algorithm.icon().pixmap(16).isNull()
        destinations = {d.name() for d in algorithm.destinationParameterDefinitions()}
        outputs = {o.name() for o in algorithm.outputDefinitions()}
        assert outputs == destinations | {o.name.upper() for o in stage.outputs}
        definitions = algorithm.parameterDefinitions()
        assert [d.name() for d in definitions] == [p.name.upper() for p in stage.parameters]
        for definition, declared in zip(definitions, stage.parameters):
            assert bool(definition.flags() & ADVANCED) == declared.advanced or stage.name == "reconstruct"
            assert declared.help in unescape(definition.help())
            if declared.default not in (None, "") and not isinstance(declared.default, tuple):
                assert definition.defaultValue() == declared.default
            if declared.maximum is not None:
                assert definition.checkValueIsAcceptable(declared.maximum)
                assert not definition.checkValueIsAcceptable(declared.maximum + 1)


def test_parameters_have_real_qgis_types():
    reconstruct = QgsApplication.processingRegistry().algorithmById("samrecon:reconstruct")
    expected = {
        "BUILDINGS": "source",
        "ID_FIELD": "field",
        "TERRAIN": "raster",
        "OUT": "folderDestination",
        "PROXY_SHAPE": "enum",
        "REFINE_POSES": "boolean",
    }
    assert {name: reconstruct.parameterDefinition(name).type() for name in expected} == expected
    assert reconstruct.parameterDefinition("ID_FIELD").parentLayerParameterName() == "BUILDINGS"
    assert reconstruct.outputDefinition("MESHES_LAYER").type() == "outputVector"


def test_an_input_that_may_be_a_folder_takes_one_and_a_file_needs_no_extension(tmp_path):
    from samrecon.core.spec.catalogue import STAGES
    from samrecon.core.spec.parameters import Kind

    accepted = {
        (stage.name, declared.name): algorithm_of(stage)
        .parameterDefinition(declared.name.upper())
        .checkValueIsAcceptable(str(tmp_path / "sparse"))
        for stage in STAGES.values()
        for declared in stage.parameters
        if declared.kind in (Kind.FILE_OR_FOLDER, Kind.FILE)
    }
    assert {("import-survey", "orientation"), ("render-orthophoto", "mesh")} <= set(accepted)
    assert all(accepted.values()), accepted


def test_a_switch_without_a_default_can_be_left_to_the_preset():
    from samrecon.core.spec.parameters import Kind, Parameter, Record, Stage
    from samrecon.processing_provider.algorithm import StageAlgorithm
    from samrecon.processing_provider.definitions import parameter_definition
    from samrecon.processing_provider.values import EngineValues

    switch = Parameter(Kind.SWITCH, "Label", "Help.", name="switch")
    algorithm = StageAlgorithm(Stage("stage", "Label", "Group", "Help.", (Record,), ()), None, None)
    algorithm.addParameter(parameter_definition(switch))
    context = QgsProcessingContext()
    assert algorithm.parameterDefinition("SWITCH").type() == "enum"
    for given, expected in ((None, None), ("true", True), ("false", False)):
        assert algorithm.checkParameterValues({"SWITCH": given}, context)[0]
        assert EngineValues(algorithm, {"SWITCH": given}, context, None).of(switch) is expected


def test_every_kind_of_parameter_can_be_declared_and_its_help_stays_text():
    from samrecon.core.spec.parameters import Kind, Parameter
    from samrecon.processing_provider.definitions import parameter_definition

    for kind in Kind:
        definition = parameter_definition(Parameter(kind, "Label", "In <id>/mesh.ply", name="some_name"))
        assert definition.name() == "SOME_NAME"
        assert "&lt;id&gt;" in definition.help()
