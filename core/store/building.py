"""One building's folder in a project: its files, and the report of what made them."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..formats.base.atomic import SCRATCH_PREFIX, remove, replacing
from ..geometry.arrays import Array
from ..geometry.volume import Volume
from ..spec.passwords import without_passwords
from ..spec.project_files import DENSE_CLOUD, OUTDATED, REPORT, REPORT_PAGE, decode_json
from ..spec.version import VERSION

PHOTOS, MESH, CLOUD = "photos", "mesh", "cloud"  # what a project's buildings are made from
# Among the parameters of link, so that it is part of that stage's key: WKT, in map coordinates.
NEIGHBOURS = "neighbours"
ONLY_A_BLOCK = (
    "This is only a block, not a model of what the photos show. Mend what stopped the mesh, and run it again."
)
_A_PROXY_ALONE = "A point cloud gives a proxy alone."

# The stages in order, and what each leaves in the folder.
_FILES = {
    "link": (),
    "crop": ("crops.json", "colmap/images"),
    "triangulate": ("colmap/sparse",),
    "segment": ("masks",),
    "importance": ("importance", "kept"),
    "match-dense": (DENSE_CLOUD,),
    "vote": ("votes",),
    "mesh": ("poisson.ply",),
    "straighten": ("mesh.ply", "surfaces.json"),
    "texture": ("textured.glb",),
    "polygonize": ("lod2.ply", "lod2.json"),
    "proxy": ("proxy.ply",),
    "report": (REPORT_PAGE,),
}
STAGE_ORDER = tuple(_FILES)
# What goes with a stage's files, but is not always there.
_EXTRAS = {
    "crop": (".cache",),
    "segment": ("masks.json",),
    "importance": ("parts", "thresholded"),
    "match-dense": ("dense.ept", "sights.npz"),
    "mesh": ("cut.ply", "cut_ply_*"),
    "straighten": ("mesh_ply_*",),
}
# Their files are most of a building's bytes, and only serve to make the rest.
_INTERMEDIATE = ("crop", "triangulate", "segment", "importance")
_AFTER_A_FAILURE = ("polygonize", "proxy", "report")
_NOT_UNDER = {"polygonize": ("texture",), "proxy": ("texture", "polygonize")}
_OPTIONAL = ("outdated", "attributes")
_encode = json.JSONEncoder(ensure_ascii=False).encode


@dataclass
class Report:
    """The content of report.json. The dictionaries from `keys` on have an entry per finished stage."""

    id: str
    crs: str
    footprint: str | None  # WKT, in map coordinates
    origin: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0])
    source: str = PHOTOS
    status: str = "pending"
    reason: str = ""
    failed_stage: str = ""
    boxes: dict[str, list[float]] = field(default_factory=dict)
    photo_stamps: dict[str, str] = field(default_factory=dict)
    discarded: list[str] = field(default_factory=list)  # finished stages whose files were deleted to save space
    keys: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, dict[str, Any]] = field(default_factory=dict)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    cpu_seconds: dict[str, float] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    outdated: str = ""  # why it is no longer among the footprints. It is stored only if it is not empty.
    attributes: dict[str, Any] = field(default_factory=dict)  # the footprint's own. Likewise.


@dataclass(frozen=True)
class Effort:
    cpu_seconds: float = 0.0
    seconds: float = 0.0

    def __add__(self, other: Effort) -> Effort:
        return Effort(self.cpu_seconds + other.cpu_seconds, self.seconds + other.seconds)


@dataclass(frozen=True)
class _InFolder:
    """A path in a building's folder. It is made when it is asked for, since a city's link asks for none."""

    name: str

    def __get__(self, building: Building, _owner: type) -> Path:
        return building.folder / self.name


class Building:
    crops_path, images_path = _InFolder("crops.json"), _InFolder("colmap/images")
    sparse_path, dense_path = _InFolder("colmap/sparse"), _InFolder(DENSE_CLOUD)
    mesh_path, proxy_path = _InFolder("mesh.ply"), _InFolder("proxy.ply")
    poisson_path, surfaces_path = _InFolder("poisson.ply"), _InFolder("surfaces.json")
    textured_path, page_path = _InFolder("textured.glb"), _InFolder(REPORT_PAGE)
    masks_path, mask_scores_path = _InFolder("masks"), _InFolder("masks.json")
    parts_path, cache_path = _InFolder("parts"), _InFolder(".cache")
    importance_path, kept_path = _InFolder("importance"), _InFolder("kept")
    thresholded_path, cut_path = _InFolder("thresholded"), _InFolder("cut.ply")
    lod2_path, polygons_path = _InFolder("lod2.ply"), _InFolder("lod2.json")
    sights_path, votes_path = _InFolder("sights.npz"), _InFolder("votes")

    def __init__(self, folder: Path, report: Report) -> None:
        self.folder, self.report = folder, report

    @classmethod
    def load(cls, folder: Path) -> Building | None:
        """None if the report is missing or damaged; the building is then linked afresh."""
        try:
            return cls(folder, Report(**decode_json((folder / REPORT).read_bytes())))
        except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
            return None

    @property
    def id(self) -> str:
        return self.report.id

    @property
    def origin(self) -> Array:
        """Where the local frame stands, in map coordinates."""
        return np.array(self.report.origin)

    @property
    def volume(self) -> Volume:
        """The footprint between the linked ground and roof, in the local frame."""
        link = self.report.figures["link"]
        return Volume(shapely.from_wkt(self.report.footprint), link["ground_z"], link["roof_z"]).moved(-self.origin)

    @property
    def neighbours(self) -> tuple[shapely.Geometry, ...]:
        """The layer's other footprints within 8 m, cut off beyond that, in the local frame. They may overlap a little.

        Empty for a masked object, and for a building that version 0.1 linked.
        """
        outlines = shapely.from_wkt(self.report.parameters.get("link", {}).get(NEIGHBOURS, []))
        return tuple(shapely.transform(outlines, lambda xy: xy - self.origin[:2]))

    @property
    def review(self) -> str | None:
        """What is wrong with the model, and what to do. Empty if an analyst can sign for it, None if nothing judged."""
        report = self.report
        if report.outdated:
            return f"{OUTDATED} {report.outdated}"
        if report.source != PHOTOS or report.status == "failed":
            return None
        if report.status == "fallback":
            return ONLY_A_BLOCK
        return report.figures["mesh"].get("review") if self.made("mesh") else None

    @property
    def has_importance_maps(self) -> bool:
        return self.has("importance") and bool(self._files("importance"))

    def has(self, stage: str) -> bool:
        """Whether the stage's result is there and stands on what came before."""
        return self.made(stage) and stage not in self.report.discarded

    def made(self, stage: str) -> bool:
        """As `has`, but the files may have been discarded since."""
        failed = self.report.failed_stage
        if stage not in self.report.keys:
            return False
        # A proxy is the fallback for a failure in between, so only its own failure or the link's voids it.
        # So is the polygon model's block, and the report tells of such a failure.
        void = failed in ("link", "proxy", stage) if stage in _AFTER_A_FAILURE else failed in _up_to(stage)
        return not void and (stage in self.report.discarded or self._is_on_disk(stage))

    def lacks_input_of(self, stage: str) -> bool:
        """Whether files that the stage may read were discarded. Four stages need results alone."""
        return stage not in ("straighten", *_AFTER_A_FAILURE) and any(
            name in self.report.discarded for name in _up_to(stage)[:-1]
        )

    def latest_figures(self) -> dict[str, Any]:
        """A later stage's figure replaces an earlier one's: the mesh knows the heights better than the link."""
        stages = filter(self.made, STAGE_ORDER)
        return {name: value for stage in stages for name, value in self.report.figures[stage].items()}

    def is_current(self, stage: str, parameters: dict[str, Any]) -> bool:
        return self._is_on_disk(stage) and self.report.keys[stage] == self._key(stage, parameters)

    def was_discarded(self, stage: str, parameters: dict[str, Any]) -> bool:
        """Whether the stage would only bring back the files that were discarded, so that what follows it stands."""
        return stage in self.report.discarded and self.report.keys[stage] == self._key(stage, parameters)

    def keep(self, stage: str) -> None:
        """The stage's stored result serves again, so an attempt that failed since no longer counts."""
        if self.report.failed_stage == stage:
            self.report.failed_stage = ""
            self._save()

    def mark_outdated(self, reason: str) -> None:
        """Its models stay. An empty reason lifts the mark."""
        if reason != self.report.outdated:
            self.report.outdated = reason
            self._save()

    def describe(self, attributes: Mapping[str, Any]) -> None:
        """Keep the footprint's attributes. No model is made from them, so a change redoes nothing."""
        if attributes != self.report.attributes:
            self.report.attributes = dict(attributes)
            if (self.folder / REPORT).exists() and (self.report.keys or self.report.failed_stage):
                self._save()

    def begin(self, stage: str) -> None:
        """The stage is about to replace its files, so all that was made from the old ones goes."""
        dropped = tuple(name for name in STAGE_ORDER if stage in _up_to(name))
        report = self.report
        for entries in (report.keys, report.parameters, report.figures, report.cpu_seconds, report.seconds):
            for name in dropped:
                entries.pop(name, None)
        report.discarded = [name for name in report.discarded if name not in dropped]
        if report.failed_stage in dropped:
            report.failed_stage = ""
        if self.folder.exists():
            self._save()
            self._remove_files(dropped)

    def place(
        self, outline: shapely.Geometry, ground_z: float, roof_z: float, parameters: dict[str, Any], effort: Effort
    ) -> None:
        """What link does for a building in photos. All that was made of it before goes."""
        self.begin("link")
        volume = Volume(outline, round(float(ground_z), 3), round(float(roof_z), 3))
        self.report.footprint = shapely.to_wkt(outline, rounding_precision=-1)
        self.report.origin = np.round([*volume.centre[:2], volume.bottom]).tolist()
        self.finish("link", parameters, {"ground_z": volume.bottom, "roof_z": volume.top}, effort)

    def finish(self, stage: str, parameters: dict[str, Any], figures: dict[str, Any], effort: Effort) -> None:
        report = self.report
        report.keys[stage], report.parameters[stage] = self._key(stage, parameters), parameters
        report.figures[stage] = figures
        report.cpu_seconds[stage], report.seconds[stage] = (
            round(effort.cpu_seconds, 2),
            round(effort.seconds, 2),
        )
        report.discarded = [name for name in report.discarded if name != stage]
        if report.failed_stage == stage:
            report.failed_stage = ""
        self._remove_scraps()
        self._save()

    def fail(self, stage: str, reason: str) -> None:
        # The first failure matters more.
        if stage in ("polygonize", "report") and self.report.failed_stage not in ("", stage):
            stage, reason = self.report.failed_stage, f"{self.report.reason} {reason}"
        self.report.failed_stage, self.report.reason = stage, without_passwords(reason)
        self._remove_scraps()
        self._save()

    def discard_intermediates(self) -> None:
        """The report goes first, so that a kill cannot leave half of the files behind as if they were all."""
        report = self.report
        discarded = [name for name in _INTERMEDIATE if name in report.discarded or self._is_on_disk(name)]
        if discarded != report.discarded:
            report.discarded = discarded
            self._remove_scraps()
            self._save()
        self._remove_files(_INTERMEDIATE)
        remove(self.images_path.parent)
        remove(self.sights_path)

    def _remove_files(self, stages: tuple[str, ...]) -> None:
        for name in stages:
            for file in _FILES[name] + _EXTRAS.get(name, ()):
                for path in list(self.folder.glob(file)) if "*" in file else [self.folder / file]:
                    remove(path)

    def _remove_scraps(self) -> None:
        """What a process that was killed had half written."""
        for parent, folders, files in os.walk(self.folder):
            for name in (name for name in folders + files if name.startswith(SCRATCH_PREFIX)):
                remove(Path(parent, name))

    def _is_on_disk(self, stage: str) -> bool:
        if stage not in self.report.keys or stage in self.report.discarded:
            return False
        return all((self.folder / file).exists() for file in self._files(stage))

    def _files(self, stage: str) -> tuple[str, ...]:
        """Those of a finished stage. Where every pixel is kept, there are no maps, and without SAM no votes."""
        if stage == "vote" and not self.report.figures[stage]:
            return ()
        if stage == "mesh" and self.report.source == MESH:
            return (self.cut_path.name,)
        return () if stage == "importance" and "kept_share" not in self.report.figures[stage] else _FILES[stage]

    def _key(self, stage: str, parameters: dict[str, Any]) -> str:
        before = [self.report.keys.get(name) for name in _up_to(stage)[:-1] if self.made(name)]
        return hashlib.sha256(json.dumps([VERSION, before, parameters], sort_keys=True).encode()).hexdigest()[:16]

    def _save(self) -> None:
        report = self.report
        if self.has("proxy"):
            report.status = "ok" if self.has("straighten") else "fallback"
        else:
            report.status = "failed" if report.failed_stage else "pending"
        if not report.failed_stage:
            of_cloud = "A point cloud gives no mesh." if "polygonize" in report.keys else _A_PROXY_ALONE
            lack = of_cloud if report.source == CLOUD else "No mesh has been made yet."
            report.reason = lack if report.status == "fallback" else ""
        # A line for each field: `indent` would take the slow encoder, which shows when a city is linked.
        lines = (
            f' "{name}": {_encode(value)}' for name, value in vars(report).items() if value or name not in _OPTIONAL
        )
        with replacing(self.folder / REPORT) as scratch:
            scratch.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def foreign_file(folder: Path, building_id: str) -> Path | None:
    """What the building's stages would replace or delete in a folder that is not its own yet."""
    if not folder.is_dir():
        return folder if os.path.lexists(folder) else None
    if (earlier := Building.load(folder)) and earlier.id == building_id:
        return None
    names = [REPORT, "maps", ".crops", *(name for files in (*_FILES.values(), *_EXTRAS.values()) for name in files)]
    patterns = [name.partition("/")[0] for name in names]
    taken = (path for path in sorted(folder.iterdir()) if any(fnmatch(path.name.lower(), name) for name in patterns))
    return next(taken, None)


@cache
def _up_to(stage: str) -> tuple[str, ...]:
    """The stage, after those that it stands on."""
    stages = STAGE_ORDER[: STAGE_ORDER.index(stage) + 1]
    return tuple(name for name in stages if name not in _NOT_UNDER.get(stage, ()))
