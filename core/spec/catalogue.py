"""Every stage of the engine, by name, and the package of `stages` that carries it out."""

from .area import instances, outlining
from .building import pipeline, segmentation, straightening, texturing
from .city import city_mesh, given_mesh
from .planning import flight
from .research import evaluation
from .results import database, exporting, inspection
from .setup import installation, weights
from .survey import delivery, orienting

_GROUPS = {
    "survey": (delivery, orienting),
    "building": (pipeline, segmentation, straightening, texturing),
    "area": (instances, outlining),
    "city": (city_mesh, given_mesh),
    "planning": (flight,),
    "results": (exporting, database, inspection),
    "research": (evaluation,),
    "setup": (weights,),
}
_DECLARED = [(group, stage) for group, topics in _GROUPS.items() for topic in topics for stage in topic.STAGES]

STAGES = {stage.name: stage for _, stage in _DECLARED}
PACKAGES = {stage.name: group for group, stage in _DECLARED} | {installation.SELF_TEST.name: "setup"}
