import numpy as np

from sam_recon.geometry.cameras.framing import framing_view
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.textured import Page, Texture, TexturedMesh
from sam_recon.methods.render import contact_sheet
from sam_recon.methods.render.textured import textured_picture

FLOOR = Mesh(np.array([[0.0, 0, 0], [8, 0, 0], [8, 8, 0], [0, 8, 0]]), np.array([[0, 1, 2], [0, 2, 3]]))
RED_NORTH = np.array([[(200, 0, 0)], [(0, 0, 200)]], np.uint8).repeat(64, axis=0)
MODEL = TexturedMesh(
    FLOOR, Texture((Page.of(RED_NORTH, ".png"),), np.zeros(2, int), FLOOR.triangles[:, :, :2] / (8, -8) + (0, 1))
)


def test_a_texture_is_drawn_true_to_the_perspective():
    picture = textured_picture([MODEL], 180, 40, (400, 300))
    north, south = framing_view(FLOOR.vertices, 180, 40, (400, 300), 6).project(np.array([[4, 4.1, 0], [4, 3.9, 0]]))
    assert picture[int(north[1]), int(north[0])].argmax() == 0 and picture[int(south[1]), int(south[0])].argmax() == 2


def test_a_contact_sheet_has_the_textures_above_and_clay_below():
    above, below = np.split(np.ptp(contact_sheet([FLOOR], [MODEL]), axis=2), 2)
    assert above.max() > 150 and below.max() < 50
