"""The hands and eyes of a script that runs inside the QGIS desktop."""

import faulthandler
import json
import os
import sys
import time
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QWidget

_PATIENCE_S = 900  # Only a hang takes this long, also where two suites share a core or libraries are downloaded.


def pause(seconds):
    # As on a return to the main loop, which a script never makes.
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(condition, what):
    deadline = time.monotonic() + _PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {what}."
        pause(0.05)


def wait_for_tasks():
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks(), "the tasks")
    pause(0.1)


def click(button):
    assert button.isEnabled()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))


def click_on_map(point):
    canvas = utils.iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(point).toQPointF().toPoint()
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=pixel)


def screenshot(widget=None):
    """Of the screen itself, since a 3D view is a window that no widget paints."""
    screen = QApplication.primaryScreen().grabWindow(0).toImage()
    if widget is None:
        return screen
    corner = widget.mapToGlobal(QPoint(0, 0))
    return screen.copy(corner.x(), corner.y(), widget.width(), widget.height())


def views_3d():
    """The widgets that hold a 3D scene."""
    return [own for own in QApplication.allWidgets() if own.inherits("QWindowContainer") and own.isVisible()]


def frame_of(widget):
    return widget if widget.isWindow() or widget.inherits("QDockWidget") else frame_of(widget.parentWidget())


def settled_screenshot(widget):
    """Once the scene has loaded: no progress bar beside it, and no change for a while."""
    frame, shots = frame_of(widget), []

    def settled():
        pause(0.7)
        busy = any(own.inherits("QProgressBar") and own.isVisible() for own in frame.findChildren(QWidget))
        shots[:] = [] if busy else [*shots[-2:], screenshot(widget)]
        return len(shots) == 3 and shots[0] == shots[1] == shots[2]

    wait_until(settled, "the 3D view")
    return shots[0]


def with_and_without(view, with_models, ground_alone):
    """Saves two pictures of a 3D view, and gives the names of the layers of models that it shows."""
    nodes = QgsProject.instance().layerTreeRoot().findLayers()
    shown = [node for node in nodes if node.isVisible() and node.layer().renderer3D() is not None]
    settled_screenshot(view).save(with_models)
    for node in shown:
        node.setItemVisibilityChecked(False)
    settled_screenshot(view).save(ground_alone)
    for node in shown:
        node.setItemVisibilityChecked(True)
    return [node.name() for node in shown]


def close_3d_view():
    """Once it has loaded: QGIS can crash on terrain that arrives for a view that is gone."""
    (view,) = views_3d()
    settled_screenshot(view)
    frame_of(view).close()
    pause(0)
    pause(0)


def layer_tree(group=None):
    """Each name with its group's content, or with whether it is ticked."""
    nodes = (group or QgsProject.instance().layerTreeRoot()).children()
    return [[n.name(), layer_tree(n) if n.children() else n.itemVisibilityChecked()] for n in nodes]


def play(*steps):
    """Run the steps once QGIS is up, leave what each returns in report.json, and quit."""
    report = {"exceptions": [], "cpu_seconds": {}}

    def note(*exception):
        report["exceptions"].append("".join(traceback.format_exception(*exception)))

    def run():
        sys.excepthook = note  # QGIS would show a dialog.
        try:
            for step in steps:
                # A QGIS that hangs is ended, and says where each thread stood.
                faulthandler.dump_traceback_later(1.2 * _PATIENCE_S, exit=True, file=2)
                before = sum(os.times()[:4])
                report[step.__name__] = step()
                report["cpu_seconds"][step.__name__] = round(sum(os.times()[:4]) - before, 1)
                Path("report.json").write_text(json.dumps(report, indent=1))
        except Exception:
            note(*sys.exc_info())
            screenshot().save("error.png")
        Path("report.json").write_text(json.dumps(report, indent=1))
        utils.unloadPlugin("samrecon")
        os._exit(0)  # Quitting would ask whether to save the project.

    QTimer.singleShot(0, run)
