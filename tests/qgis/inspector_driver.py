"""The hands of a script in the photo inspector."""

from desktop_driver import pause, wait_until
from qgis import utils
from qgis.PyQt.QtCore import QPointF, Qt
from qgis.PyQt.QtTest import QTest


def inspector():
    return utils.plugins["samrecon"].desktop.inspector


def settle():
    """Until the pictures are made, and every click is answered."""
    panel = inspector()
    wait_until(lambda: not panel.pictures.job.running and not panel.tools.engine.busy, "the inspector")
    pause(0)


def show_photo(direction, used=None):
    """The best that looks in that direction, of those that the last run did or did not use."""
    settle()
    photos = inspector().pictures.listing.photos
    photo = next(own for own in photos if own.direction == direction and used in (None, own.used))
    inspector().strip.show_photos(photos, photo.name)
    return photo


def take_tool(name):
    """One of building, not building, ground, height, distance and area."""
    button = inspector().tools.buttons[name]
    assert button.isEnabled()
    if not button.isChecked():
        button.trigger()
    settle()


def pixel_of(point):
    """Where a place on the map, with its height, is in the picture on show."""
    _, (_, _, _, (fx, fy, cx, cy)), rotation, centre = inspector().strip.current.views["picture"]
    x, y, depth = (sum(r * (p - c) for r, p, c in zip(row, point, centre)) for row in rotation)
    return QPointF(fx * x / depth + cx, fy * y / depth + cy)


def press_at(point, button=Qt.MouseButton.LeftButton):
    view = inspector().view
    place = view.viewportTransform().map(pixel_of(point)) - QPointF(0.5, 0.5)
    QTest.mouseClick(view.viewport(), button, pos=place.toPoint())


def click_at(*points, finish=False):
    """Returns what the tool says then."""
    for point in points:
        press_at(point)
    if finish:
        press_at(points[-1], Qt.MouseButton.RightButton)
    settle()
    return inspector().tools.notice.text()
