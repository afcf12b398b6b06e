"""What a 3D view looks at, and such a view as a project file holds it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsMapLayer,
    QgsProject,
    QgsReadWriteContext,
    QgsRectangle,
    QgsVector3D,
)
from qgis.PyQt.QtXml import QDomDocument, QDomElement

PITCH_DEG, HEADING_DEG = 58.0, 25.0
GROUND_ERROR_M = 0.05  # fine enough to drape an orthophoto sharply
_SURROUNDINGS_M = 150.0
_DISTANCE_RADII = 2.8


@dataclass(frozen=True)
class Target:
    """What to look at. `ground` is the file of its terrain. Without one the ground is level, at `ground_z`."""

    extent: QgsRectangle
    crs: QgsCoordinateReferenceSystem
    ground_z: float
    roof_z: float
    ground: str = ""

    @classmethod
    def around(cls, outcomes: Sequence[Any]) -> Target:
        """Each has an `outline` in its `crs`, a `ground_z` and a `roof_z`."""
        extent = QgsRectangle(outcomes[0].outline.boundingBox())
        for outcome in outcomes:
            extent.combineExtentWith(outcome.outline.boundingBox())
        heights = [z for outcome in outcomes for z in (outcome.ground_z, outcome.roof_z) if z is not None]
        return cls(extent, outcomes[0].crs, min(heights, default=0.0), max(heights, default=0.0))

    def seen_in(self, crs: QgsCoordinateReferenceSystem) -> Target:
        extent = QgsCoordinateTransform(self.crs, crs, QgsProject.instance()).transformBoundingBox(self.extent)
        return replace(self, extent=extent, crs=crs)

    @property
    def centre(self) -> QgsVector3D:
        middle = self.extent.center()
        return QgsVector3D(middle.x(), middle.y(), (2 * self.ground_z + self.roof_z) / 3)

    @property
    def distance(self) -> float:
        diagonal = math.hypot(self.extent.width(), self.extent.height(), 1.5 * (self.roof_z - self.ground_z))
        return max(_DISTANCE_RADII * diagonal / 2, 20.0)

    @property
    def scene(self) -> QgsRectangle:
        return self.extent.buffered(_SURROUNDINGS_M)


def view_settings(target: Target, ground: QgsMapLayer, project: QgsProject) -> Any:
    """Without layers. Needs qgis._3d."""
    from qgis._3d import Qgs3DMapSettings, QgsDirectionalLightSettings

    # Reading is the only way to give them a terrain in every version.
    document, middle = QDomDocument(), target.extent.center()
    root = child(document, document, "qgis3d")
    accuracy = {"max-ground-error": GROUND_ERROR_M}
    heights = {"layer": ground.id(), "resolution": 16, "skirt-height": 1}
    child(document, child(document, root, "terrain", **accuracy, **heights), "generator", type="dem", **heights)
    settings = Qgs3DMapSettings()
    settings.readXml(root, QgsReadWriteContext())
    settings.resolveReferences(project)
    settings.setCrs(target.crs)
    # The origin is written with six digits.
    settings.setOrigin(QgsVector3D(round(middle.x(), -2), round(middle.y(), -2), 0))
    if hasattr(settings, "setExtent"):
        settings.setExtent(ground.extent())
    if hasattr(settings, "setLightSources"):
        settings.setLightSources([QgsDirectionalLightSettings()])
    else:
        settings.setPointLights([])
        settings.setDirectionalLights([QgsDirectionalLightSettings()])
    return settings


def write_view(document: QDomDocument, settings: Any, target: Target, **window: object) -> None:
    """Add the view to a project's document. `window` has its name and its place."""
    root = document.firstChildElement("qgis")
    root.removeChild(root.firstChildElement("mapViewDocks3D"))
    view = child(document, child(document, root, "mapViewDocks3D"), "view", **window)
    view.appendChild(settings.writeXml(document, QgsReadWriteContext()))
    centre, origin = target.centre, settings.origin()
    # Newer versions read the first three, and older ones the others, in which y points south.
    on_map = {"xMap": centre.x(), "yMap": centre.y(), "zMap": centre.z()}
    in_scene = {"x": centre.x() - origin.x(), "y": origin.y() - centre.y(), "elev": centre.z()}
    child(document, view, "camera", **on_map, **in_scene, dist=target.distance, pitch=PITCH_DEG, yaw=HEADING_DEG)


def child(document: QDomDocument, parent: Any, tag: str, **attributes: object) -> QDomElement:
    element = document.createElement(tag)
    for name, value in attributes.items():
        element.setAttribute(name, str(value))
    parent.appendChild(element)
    return element
