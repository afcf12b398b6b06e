"""What the toolbox shows, in which order, by which words it is found, and where the manual explains it."""

from __future__ import annotations

from dataclasses import dataclass

from ..bridge.translation import tr
from ..core.spec.parameters import Parameter, Stage

# In English and in Dutch, whatever the language of QGIS: a Dutch analyst often runs it in English.
_COMMON_TAGS = "3d,buildings,photogrammetry,panden,gebouwen,fotogrammetrie"
_PHOTOS = "oblique,aerial,photos,luchtfoto,luchtfoto's,oblieken,obliek"
_MODELS = "bag,3dbag,lod1,lod2,lod2.2,gutter,eaves,ridge,roof,volume,goot,goothoogte,nok,nokhoogte,dak,dakvlak,inhoud"
_MESH = "city mesh,3d tiles,stadsmodel"
_FOOTPRINTS = "bag,bgt,footprints,contouren,pandcontour,detectie"


@dataclass(frozen=True)
class Tool:
    """`page` is of the manual. One that is not `daily` is in the toolbox only on request, and always in the modeler."""

    stage: str
    page: str = ""
    tags: str = ""
    daily: bool = False


@dataclass(frozen=True)
class Group:
    """QGIS sorts by name, so groups get a number, and so do the tools of a group that `is_sequence`."""

    id: str
    label: str
    tools: tuple[Tool, ...]
    is_sequence: bool = False
    is_internal: bool = False  # of no use in a model either


@dataclass(frozen=True)
class Place:
    label: str
    group_id: str
    group: str
    tags: list[str]
    page: str
    daily: bool
    is_internal: bool


def _daily(stage: str, page: str, *tags: str) -> Tool:
    return Tool(stage, page, ",".join(tags), daily=True)


def groups() -> tuple[Group, ...]:
    steps = "link crop triangulate segment importance match-dense vote mesh straighten texture polygonize proxy report"
    pages = {"vote": "masks.md#let-sam-vote", "polygonize": "polygon-models.md"}
    helpers = "generate-demo download-checkpoint inspect-photos index-clouds"
    return (
        Group(
            "survey",
            tr("Photos"),
            (
                _daily("import-survey", "formats.md", _PHOTOS, "orientation,delivery,oriëntatie,levering"),
                _daily("orient-photos", "orient.md", _PHOTOS, "drone,sfm,gcp,paspunten"),
                _daily("photo-footprints", "qgis.md#outputs", _PHOTOS, "coverage,dekking"),
                Tool("tie-points", "orient.md"),
            ),
        ),
        Group(
            "area",
            tr("Area and register"),
            (
                _daily(
                    "map-area",
                    "register.md#mapping-an-area",
                    _PHOTOS,
                    "orthophoto,dsm,dtm,terrain,orthofoto,maaiveld,hoogtemodel,ahn",
                ),
                _daily(
                    "check-register",
                    "register.md#checking-the-register",
                    _PHOTOS,
                    _FOOTPRINTS,
                    "changes,mutaties,mutatiesignalering,sloop,aanbouw",
                ),
                _daily("find-buildings", "instances.md#from-photos", _FOOTPRINTS),
                _daily("outline-buildings", "instances.md#from-an-orthophoto", _FOOTPRINTS, "sam,luchtfoto,orthofoto"),
                _daily("mask-roofs", "instances.md#from-photos", "sam"),
            ),
        ),
        Group(
            "reconstruction",
            tr("Models"),
            (
                _daily("reconstruct", "guide.md#your-own-data", _PHOTOS, _MODELS, "sam,mesh,point cloud,puntenwolk"),
                _daily("individualize-mesh", "city-mesh.md", _MESH, _MODELS),
                _daily("proxies-from-points", "proxy.md#proxies-alone", _MODELS, "lidar,ahn,las,laz,puntenwolk"),
                _daily("straighten-mesh", "straighten.md", _MESH),
                _daily("render-orthophoto", "city-mesh.md", _MESH, "dsm,orthofoto,luchtfoto"),
                _daily(
                    "compare-city-model",
                    "polygon-models.md#compare-with-a-city-model",
                    _MODELS,
                    "cityjson,difference,verschil,vergelijken",
                ),
                Tool("label-ground", "city-mesh.md", _MESH),
                Tool("label-mesh", "instances.md", _MESH),
            ),
        ),
        Group(
            "handingover",
            tr("Hand over"),
            (
                _daily("export", "export.md", _MODELS, "cityjson,citygml,glb,obj,3d tiles,levering"),
                _daily("package", "guide.md#the-package", "geopackage,share,delen,levering,overdracht"),
                _daily("report-run", "guide.md#the-report-of-a-run", "html,quality,review,rapport,kwaliteit,controle"),
                _daily("publish", "postgis.md", "postgis,database"),
                Tool("preview"),
            ),
        ),
        Group("flights", tr("Drone flights"), (_daily("plan-flight", "flight.md", "drone,kml,waypoints,vliegplan"),)),
        Group(
            "stagebystage",
            tr("Stage by stage"),
            tuple(Tool(stage, pages.get(stage, "")) for stage in steps.split()),
            is_sequence=True,
        ),
        Group(
            "evaluation",
            tr("Research"),
            (
                *(Tool(stage, "evaluation.md") for stage in ("compare-meshes", "point-features", "sweep")),
                Tool("mask-pictures", "masks.md"),
            ),
        ),
        Group(
            "plugin",
            tr("Used by the plugin"),
            (*map(Tool, helpers.split()), Tool("lay-ground", "guide.md#the-3d-view")),
            is_internal=True,
        ),
    )


def place_of(stage: Stage) -> Place:
    """A stage that no group lists is taken for a helper of the plugin."""
    every = groups()
    listed = ((group, tool) for group in every for tool in group.tools if tool.stage == stage.name)
    group, tool = next(listed, (every[-1], Tool(stage.name)))
    step = f"{group.tools.index(tool) + 1:02}. " if group.is_sequence else ""
    return Place(
        step + tr(stage.label),
        group.id,
        f"{every.index(group) + 1}. {group.label}",
        list(dict.fromkeys(filter(None, [stage.name, *f"{_COMMON_TAGS},{tool.tags}".split(",")]))),
        tool.page or f"reference.md#{stage.name}",
        tool.daily,
        group.is_internal,
    )


# What an analyst decides in Reconstruct. The rest is tuning, which the stages offer.
_DECIDED = {
    *("survey", "buildings", "id_field", "area", "extent", "ground_field", "roof_field", "terrain"),
    *("preset", "sam", "out"),
}
_SELDOM_DECIDED = {
    *("ids", "detached", "taller_than", "larger_than", "any_status", "object_masks"),
    *("database", "schema", "images", "crs", "discard_intermediates", "workers", "scheduler"),
}


def is_advanced(stage: Stage, declared: Parameter) -> bool:
    return declared.name not in _DECIDED if stage.name == "reconstruct" else declared.advanced


def is_tuning(stage: Stage, declared: Parameter) -> bool:
    """Such a parameter is in the dialog only on request."""
    return stage.name == "reconstruct" and declared.name not in _DECIDED | _SELDOM_DECIDED
