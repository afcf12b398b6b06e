"""An analyst corrects and measures in the photo inspector. Each step returns what test_inspector.py judges.

One footprint covers both of the demo's semi-detached houses, and only the western one is wanted.
"""

import json
import os
import signal
import time
from pathlib import Path

from desktop_driver import pause, play, wait_for_tasks, wait_until
from inspector_driver import click_at, inspector, pixel_of, press_at, settle, show_photo, take_tool
from qgis import utils
from qgis.core import QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDockWidget
from samrecon.bridge.settings import Settings
from samrecon.sam_recon_plugin.footprints import Footprints

REQUEST = json.loads(Path("request.json").read_text())
iface, OUT, PLACES = utils.iface, Path(REQUEST["out"]), REQUEST["places"]


def dock():
    return utils.plugins["samrecon"].desktop.dock


def stored():
    return json.loads((OUT / "corrections.json").read_text())["buildings"].get("pair", {})


def marked(name):
    """How the mask shows a place."""
    colour = inspector().view.parts["mask"].pixmap().toImage().pixelColor(pixel_of(PLACES[name]).toPoint())
    return "building" if colour.alpha() and colour.blue() > colour.red() else "not building"


def outcome():
    wait_until(lambda: not dock().panel.job.running, "the run")
    wait_for_tasks()
    settle()
    (building,) = QgsVectorLayer(f"{OUT / 'buildings.gpkg'}|layername=buildings").getFeatures()
    assert building["status"] == "ok", building["reason"]
    return {name: building[name] for name in ("volume_m3", "ground_z")}


def family(process):
    children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    return [process, *map(int, children)]


def is_alive(process):
    stat = Path(f"/proc/{process}/stat")
    return stat.exists() and stat.read_text().rpartition(")")[2].split()[0] != "Z"


def compare_outlines():
    window = iface.mainWindow()
    for name in ("Browser", "Layers"):
        window.findChild(QDockWidget, name).hide()
    dock().hide()
    window.setGeometry(QApplication.primaryScreen().geometry())
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(REQUEST["footprints"], "Footprints"))
    form = dock().form
    form.survey.setFilePath(REQUEST["survey"])
    form.out.setFilePath(str(OUT))
    form.preset.setCurrentIndex(form.preset.findData("fast"))
    form.fields["roof_field"].setField("roof")
    Settings(workers=1, checkpoint="no such weights").save()
    wanted = QgsGeometry.fromWkt(REQUEST["wanted"])
    inspector().inspect(Footprints(layer, None), start_at=REQUEST["photo"], compared=wanted, heights=(69.7, None))
    window.resizeDocks([inspector()], [620], Qt.Orientation.Horizontal)
    settle()
    ring = inspector().strip.current.compared_px[0]
    corners = [pixel_of((corner.x(), corner.y(), 69.7)) for corner in wanted.vertices()]
    return {
        "photo": inspector().strip.current.name,
        "visible": inspector().view.parts["compared"].isVisible(),
        "off_px": max(min(abs(x - own.x()) + abs(y - own.y()) for x, y in ring) for own in corners),
    }


def set_ground_without_a_model():
    inspector().toggles["compared"].trigger()
    show_photo("north")
    take_tool("height")
    seen = {"measuring": click_at(PLACES["foot"])}
    take_tool("ground")
    seen["beside"] = click_at(PLACES["lawn"])
    click_at(PLACES["foot"])
    return {**seen, "stored": stored()["ground_z"], "drawn_at": inspector().pictures.listing.ground_z}


def reconstruct():
    inspector().tools.run_again.trigger()
    return outcome()


def draw_the_model():
    photo = next(own for own in inspector().pictures.listing.photos if not own.used)
    inspector().strip.show_photos(inspector().pictures.listing.photos, photo.name)
    inspector().toggles["model"].trigger()
    model = inspector().view.parts["model"]
    image = model.pixmap().toImage()
    covers = {name: image.pixelColor(pixel_of(PLACES[name]).toPoint()).alpha() > 0 for name in ("own roof", "lawn")}
    seen = {"visible": model.isVisible(), "covers": covers}
    inspector().toggles["model"].trigger()
    return seen


def measure():
    show_photo("north", used=True)
    seen = {}
    for tool, points in REQUEST["measured"].items():
        take_tool(tool)
        seen[tool] = {"text": click_at(*points, finish=True), **vars(inspector().tools.measurement)}
    inspector().grab().save("measuring.png")
    return seen


def draw_without_sam():
    take_tool("not building")
    seen = {"drawing": inspector().tools.draw.isChecked(), "told": inspector().tools.notice.text()}
    click_at(*REQUEST["measured"]["area"], finish=True)
    seen["mask"], seen["regions"] = [marked("own roof"), marked("other roof")], len(stored()["regions"])
    inspector().tools.undo.trigger()
    settle()
    return {**seen, "mask_undone": marked("other roof"), "regions_undone": len(stored()["regions"])}


def survive_a_crash():
    os.kill(inspector().tools.engine.process_id, signal.SIGKILL)
    wait_until(lambda: not inspector().tools.engine.process_id, "the news")
    return inspector().tools.notice.text()


def click_the_neighbour_away():
    if not REQUEST["weights"]:
        return None
    Settings(workers=1, checkpoint=REQUEST["weights"]).save()
    inspector().tools.draw.trigger()
    settle()
    started = time.monotonic()
    press_at(PLACES["other roof"])
    while inspector().tools.engine.busy:
        pause(0.005)
    seen = {
        "seconds": time.monotonic() - started,
        "mask": {name: marked(name) for name in ("own roof", "wall", "other roof", "other wall")},
        "visible": inspector().view.parts["mask"].isVisible(),
    }
    inspector().grab().save("correcting.png")
    take_tool("building")
    click_at(PLACES["party wall"])
    seen["refined"] = {name: marked(name) for name in ("party wall", "other roof")}
    inspector().tools.undo.trigger()
    settle()
    processes = family(inspector().tools.engine.process_id)
    Settings(workers=1).save()  # The run gets no weights: the stored region must do.
    inspector().tools.run_again.trigger()
    inspector().close()
    deadline = time.monotonic() + 30
    wait_until(lambda: not any(map(is_alive, processes)) or time.monotonic() > deadline, "the engine's end")
    seen.update(processes=len(processes), left=sum(map(is_alive, processes)))
    return {**seen, **outcome()}


play(
    compare_outlines,
    set_ground_without_a_model,
    reconstruct,
    draw_the_model,
    measure,
    draw_without_sam,
    survive_a_crash,
    click_the_neighbour_away,
)
