"""Every stage of the engine, by name, and the package of `stages` that carries it out."""

from .area import instances, mapping, outlining, register
from .building import pipeline, polygon_models, segmentation, straightening, texturing
from .city import city_mesh, given_mesh
from .planning import flight
from .research import evaluation
from .results import database, exporting, handing_over, inspection
from .setup import installation, weights
from .survey import delivery, orienting

_GROUPS = {
    "survey": (delivery, orienting),
    "building": (pipeline, segmentation, straightening, polygon_models, texturing),
    "area": (mapping, register, instances, outlining),
    "city": (city_mesh, given_mesh),
    "planning": (flight,),
    "results": (exporting, handing_over, database, inspection),
    "research": (evaluation,),
    "setup": (weights,),
}
_DECLARED = [(group, stage) for group, topics in _GROUPS.items() for topic in topics for stage in topic.STAGES]

STAGES = {stage.name: stage for _, stage in _DECLARED}
PACKAGES = {stage.name: group for group, stage in _DECLARED}
# Commands that are no algorithms.
PACKAGES |= {installation.SELF_TEST.name: "setup", inspection.ANSWER_CLICKS.name: "results"}
