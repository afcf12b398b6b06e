"""straighten-mesh on real meshes."""

import json

import numpy as np
import pymeshlab
import pytest

from sam_recon.formats.meshes.foreign_mesh import read_any_mesh, read_textured_mesh
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.spec.building.straightening import StraightenOptions
from sam_recon.spec.city.given_mesh import MeshFiles
from sam_recon.spec.errors import InputError
from sam_recon.stages.city.straighten_mesh import straighten_mesh


def run(mesh, out):
    return straighten_mesh(MeshFiles(str(mesh), str(out)), StraightenOptions(), lambda event: None)


def meshlab_defects(path):
    meshes = pymeshlab.MeshSet()
    meshes.load_new_mesh(str(path))
    meshes.compute_selection_by_self_intersections_per_face()
    crossing = meshes.current_mesh().selected_face_number()
    return np.array([crossing, meshes.get_topological_measures()["non_two_manifold_edges"]])


@pytest.mark.parametrize("name", ["block.off", "house_a.off"])
def test_a_noisy_mesh_gets_light_and_no_worse(shared_data, tmp_path, name):
    path, out = shared_data / "meshes" / name, tmp_path / "één.off"
    run(path, out)
    figures = json.loads(out.with_suffix(".json").read_bytes())
    source, result = read_any_mesh(path), read_any_mesh(out)
    assert figures["after"]["faces"] == len(result.faces) < 0.3 * len(source.faces)
    assert (meshlab_defects(out.rename(tmp_path / "out.off")) <= meshlab_defects(path)).all()
    within = Surface(result).nearest(source.vertices).distances <= figures["snap_tolerance"]
    assert 0.95 < within.mean() == pytest.approx(figures["share_within_tolerance"])


def test_the_texture_is_carried_over(shared_data, tmp_path, command):
    path = shared_data / "meshes" / "tiny_test_c.ply"
    done = command("straighten-mesh", "--mesh", path, "--out", tmp_path / "a.glb")
    assert "Self-intersecting faces: 0 before, 0 after." in done.stdout + done.stderr
    source, result = (read_textured_mesh(own, pytest.fail) for own in (path, tmp_path / "a.glb"))
    centres = np.full((len(result.mesh.faces), 3), 1 / 3)
    beneath = Surface(source.mesh).nearest(result.mesh.triangles.mean(axis=1)).faces
    ours, theirs = (
        result.texture.colours_at(np.arange(len(centres)), centres),
        source.texture.colours_at(beneath, centres),
    )
    assert len(result.mesh.faces) < 0.3 * len(source.mesh.faces)
    assert np.corrcoef(ours[:, 1], theirs[:, 1])[0, 1] > 0.7


def test_the_input_is_never_overwritten(tmp_path):
    path = tmp_path / "a.off"
    path.write_text("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")
    with pytest.raises(InputError, match="also an input"):
        run(path, path)
    with pytest.raises(InputError, match="must end in"):
        run(path, tmp_path / "a.shp")
