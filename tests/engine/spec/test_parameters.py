import ast
import sys
from pathlib import Path

import pytest

import sam_recon.spec
from sam_recon.cli.parser import build_parser
from sam_recon.spec.building.presets import PRESETS
from sam_recon.spec.catalogue import STAGES
from sam_recon.spec.errors import InputError
from sam_recon.spec.events import BuildingState, Failure, Message, Progress, Result, decode, encode
from sam_recon.spec.options import CropOptions, ProxyOptions
from sam_recon.spec.parameters import Kind, Parameter

SITE = {"survey": "s.gpkg", "buildings": "b.shp", "out": "o"}


def record(kind, **values):
    return next(own for own in STAGES["reconstruct"].records_from({**SITE, **values}) if isinstance(own, kind))


@pytest.mark.parametrize("stage", STAGES.values(), ids=STAGES)
def test_a_stage_has_no_name_twice(stage):
    names = [declared.name for declared in stage.parameters]
    assert len(names) == len(set(names))


def test_values_survive_the_command_line_even_when_they_look_like_flags():
    values = {**SITE, "out": "--help", "ids": ["-1", "a b"], "refine_poses": False, "context": 2.5}
    parsed = vars(build_parser().parse_args(STAGES["reconstruct"].arguments(values)))
    assert {name: parsed[name] for name in values} == values


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"area_gain": 0.5}, "--area-gain.*at least 1"),
        ({"layer_height": float("nan")}, "finite"),
        ({"proxy_shape": "x"}, "convex"),
    ],
)
def test_a_bad_value_is_refused_by_its_flag(values, message):
    with pytest.raises(InputError, match=message):
        ProxyOptions(**values)


def test_a_password_in_a_connection_is_refused_without_repeating_it():
    database = Parameter(Kind.DATABASE, "Database", "", name="database")
    for connection in ("user=a password = hidden", "postgresql://a:hidden@db/city", "postgresql://db?password=hidden"):
        with pytest.raises(InputError, match="PGPASSWORD") as raised:
            database.check(connection)
        assert "hidden" not in str(raised.value)
    for connection in ("host=db dbname=passwords passfile=/a", "postgresql://a@db:5432/city", "service=city"):
        database.check(connection)


def test_the_help_shows_what_each_flag_takes(capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args(["reconstruct", "--help"])
    text = capsys.readouterr().out
    for usage in ("--survey FILE.gpkg", "--out DIR", "--buildings LAYER", "--ids ID [ID ...]", "--preset {fast,"):
        assert usage in text


def test_a_preset_yields_to_a_value_that_was_given():
    assert record(CropOptions) == CropOptions()
    assert record(CropOptions, preset="fast").max_views == PRESETS["fast"]["max_views"] != CropOptions().max_views
    assert record(CropOptions, preset="fast", max_views=CropOptions().max_views).max_views == CropOptions().max_views


def test_presets_name_real_parameters():
    names = {declared.name for declared in STAGES["reconstruct"].parameters}
    assert all(set(preset) <= names for preset in PRESETS.values())


@pytest.mark.parametrize(
    "event",
    [Progress(0.5, "é\n"), Message("a", True), BuildingState("1", "mesh", "ok"), Result({"ok": 1}), Failure("x", True)],
)
def test_an_event_is_one_ascii_line(event):
    line = encode(event)
    assert line.isascii() and "\n" not in line and decode(line) == event


@pytest.mark.parametrize("line", ["I2026 sift.cc", "[1]", "3", '{"event": "other"}', ""])
def test_other_output_is_no_event(line):
    assert decode(line) is None


@pytest.mark.parametrize("path", sorted(Path(sam_recon.spec.__file__).parent.rglob("*.py")), ids=lambda path: path.stem)
def test_the_spec_needs_only_the_standard_library_of_python_3_9(path):
    for node in ast.walk(ast.parse(path.read_text(), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            assert all(alias.name.split(".")[0] in sys.stdlib_module_names for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            depth = len(path.relative_to(Path(sam_recon.spec.__file__).parent).parts)
            assert 0 < node.level <= depth or (not node.level and node.module.split(".")[0] in sys.stdlib_module_names)
