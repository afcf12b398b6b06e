"""proxy: a light, watertight solid of each building, from the best that the earlier stages left."""

from __future__ import annotations

import numpy as np

from ...formats.meshes.ply import write_mesh
from ...methods.proxy import block_proxy, layered_proxy
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution, ProxyOptions
from ...store.building import Building
from ...store.models import surface_points


def proxy(source: ProjectInput, options: ProxyOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(proxy_step(options), source, execution, listener)


def proxy_step(options: ProxyOptions) -> Step:
    return Step("proxy", _build_proxy, options, needs="link")


def _build_proxy(building: Building, options: ProxyOptions, _threads: int) -> Figures:
    """Without a mesh nothing has told the building's points from a tree's, so the linked heights serve."""
    volume = building.volume
    if building.has("mesh"):
        points = surface_points(building) - building.origin
        solid = layered_proxy(points, float(np.min(points[:, 2])), volume.outline, options)
    else:
        solid = block_proxy(volume.outline, volume.bottom, volume.top, options)
    write_mesh(building.proxy_path, solid.moved(building.origin), building.report.crs)
    return {"proxy_faces": len(solid.faces), "proxy_from": "mesh" if building.has("mesh") else "heights"}
