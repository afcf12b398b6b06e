import pytest

from sam_recon.spec.building.masks import CHECKPOINT_VARIABLE, ModelOptions
from sam_recon.spec.errors import InputError
from sam_recon.spec.options import MeshOptions
from sam_recon.spec.research.sweep import METHODS, Grid, MapOptions


def test_each_run_changes_one_thing_and_poisson_runs_follow_the_unmasked_one():
    grid = Grid(methods=("canny",), thresholds=("0.5, 0", "0.50"), shares=("0.4",), poisson_depths=("7",))
    runs = grid.runs(MapOptions(edge_decay=0.2), MeshOptions(min_samples=3), ModelOptions())

    names = ["unmasked", "poisson depth 7", "canny threshold 0", "canny threshold 0.5", "canny keep_share 0.4"]
    assert [run.name for run in runs] == names
    assert [run.importance.importance for run in runs] == ["none", "none", "canny", "canny", "canny"]
    assert [run.importance.threshold for run in runs] == [None, None, 0, 0.5, None]
    assert [run.mesh.depth for run in runs] == [0, 7, 0, 0, 0]
    assert {(run.importance.edge_decay, run.mesh.min_samples) for run in runs} == {(0.2, 3)}


def test_sam_methods_join_by_default_only_with_a_checkpoint(monkeypatch):
    def methods(grid, model):
        return {run.method for run in grid.runs(MapOptions(), MeshOptions(), model)} - {"unmasked"}

    monkeypatch.delenv(CHECKPOINT_VARIABLE, raising=False)
    assert methods(Grid(), ModelOptions()) == {"canny"}
    assert methods(Grid(), ModelOptions(checkpoint="sam.pt")) == set(METHODS)
    assert methods(Grid(methods=("sam-edges",)), ModelOptions()) == {"sam-edges"}
    assert methods(Grid(methods=("none",)), ModelOptions()) == set()


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"methods": ("sobel",)}, "--methods has 'sobel'"),
        ({"thresholds": ("0,5",)}, "--thresholds has '5'.*decimal point"),
        ({"shares": ("nan",)}, "--shares has 'nan'"),
        ({"poisson_depths": ("7.5",)}, "--poisson-depths has '7.5'. Give whole numbers"),
    ],
)
def test_a_bad_grid_names_the_flag_and_the_value(values, cause):
    with pytest.raises(InputError, match=cause):
        Grid(**values).runs(MapOptions(), MeshOptions(), ModelOptions())
