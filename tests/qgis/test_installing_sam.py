"""Which PyTorch the installation takes. A script stands in for the environment's Python, so nothing is downloaded."""

from pathlib import Path

import pytest


@pytest.fixture
def install(application, tmp_path):
    from samrecon.sam_recon_plugin.setup.installation import Installation
    from samrecon.sam_recon_plugin.setup.system import System

    def run(cpu_index_status=0, installed_torch="", **choices):
        system = System("linux", {}, tmp_path, Path("/usr/bin/qgis"), Path("/usr"))
        environment = system.data_folder / "engine"
        (environment / "lib/python3.12/site-packages" / installed_torch).mkdir(parents=True)
        python = environment / "bin" / "python"
        python.parent.mkdir()
        python.write_text(f"""#!/bin/sh
            echo "$@" >> {tmp_path}/calls
            case "$*" in
                *self-test*) echo '{{"event": "result", "outputs": {{}}}}' ;;
                *download-checkpoint*) echo '{{"event": "failure", "text": "No route.", "bad_input": true}}' ;;
                *whl/cpu*) exit {cpu_index_status} ;;
            esac
        """)
        python.chmod(0o755)
        installed = Installation(system, lambda event: None, lambda: False, {}).run(sam=True, **choices)
        assert installed.python == python
        return installed, (tmp_path / "calls").read_text().splitlines()[1:]

    return run


@pytest.mark.parametrize("cpu_index_status", [0, 1], ids=["reached", "not reached"])
def test_the_cpu_build_is_tried_first_and_a_failed_download_leaves_a_working_engine(install, cpu_index_status):
    installed, (torch, engine, test, download) = install(cpu_index_status, checkpoint=True)
    assert torch.endswith("whl/cpu torch torchvision") and "--constraint" in torch
    assert engine.endswith("[sam]") and "--sam" in test.split() and "--model=sam2_tiny" in download.split()
    assert installed.checkpoint is None
    assert installed.warning.startswith("The engine works") and "No route." in installed.warning


def test_asking_for_a_gpu_replaces_the_cpu_build(install):
    _, (removal, engine, _) = install(installed_torch="torch-2.14.1+cpu.dist-info", checkpoint=False, gpu=True)
    assert removal == "-m pip uninstall --yes torch torchvision" and engine.endswith("[sam]")
