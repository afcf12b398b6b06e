"""Version 0.1's import paths. released_names.txt has a line for each module, with its functions and classes."""

import importlib
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from checkout import CHECKOUT

from sam_recon.spec.moved import MOVED

RELEASED = [line.split() for line in Path(__file__).with_name("released_names.txt").read_text().splitlines()]


@pytest.mark.parametrize("package", sorted({line[0].split(".")[0] for line in RELEASED}))
def test_every_released_function_and_class_is_found_under_its_released_name(package):
    for module, *names in (line for line in RELEASED if line[0].split(".")[0] == package):
        imported = importlib.import_module(f"sam_recon.{module}")
        assert [name for name in names if not callable(getattr(imported, name, None))] == [], module


def test_no_present_module_has_an_old_name():
    paths = [CHECKOUT.joinpath("core", *old.split(".")) for old in MOVED]
    assert [path for path in paths if (path / "__init__.py").exists() or path.with_suffix(".py").exists()] == []


def test_an_old_name_and_the_new_one_are_one_module():
    import sam_recon.dense.cost
    from sam_recon.methods.dense import cost
    from sam_recon.stages import link
    from sam_recon.stages.building import link as moved_link

    assert sam_recon.dense.cost is cost
    assert cost.__name__ == cost.__spec__.name == "sam_recon.methods.dense.cost"
    assert link is moved_link


def test_a_pickle_that_names_an_old_module_loads():
    from sam_recon.geometry.meshes.mesh import Mesh

    assert pickle.loads(b"csam_recon.geometry.mesh\nMesh\n.") is Mesh


@pytest.mark.parametrize("name", ["sam_recon.nothing", "sam_recon.dense.nothing", "sam_recon.stages.nothing"])
def test_a_module_that_never_was_is_not_found(name):
    with pytest.raises(ModuleNotFoundError, match="nothing"):
        importlib.import_module(name)


def test_old_names_work_under_the_name_that_qgis_gives_the_engine(tmp_path):
    (tmp_path / "plugin_folder").symlink_to(CHECKOUT)
    script = "from plugin_folder.core.spec.pipeline import STAGES; print(type(STAGES[0]).__module__)"
    done = subprocess.run([sys.executable, "-S", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.strip() == "plugin_folder.core.spec.parameters", done.stderr
