"""How each stage works. A stage is repeated when one of its options changes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .parameters import Kind, Record, parameter


def setting(label: str, help: str, default: float, limits: tuple[float, float], unit: str = "") -> Any:
    """An advanced number; whole if its default is."""
    kind = Kind.INTEGER if isinstance(default, int) else Kind.NUMBER
    return parameter(kind, label, help, default, minimum=limits[0], maximum=limits[1], unit=unit, advanced=True)


def switch(label: str, help: str, default: bool = True) -> Any:
    return parameter(Kind.SWITCH, label, help, default, advanced=True)


@dataclass(frozen=True)
class Parallelism(Record):
    workers: int = setting(
        "Workers",
        "Buildings worked on at once. 0 takes one per core, as far as memory allows. Results do not depend on it.",
        0,
        (0, 256),
    )


@dataclass(frozen=True)
class Execution(Parallelism):
    chunk_size: int = setting(
        "Buildings per chunk",
        "Neighbours that share one reading of their photos. Fewer need less disk and give the first results sooner. "
        "0 takes 200, or ten for each worker if that is more. Results do not depend on it.",
        0,
        (0, 100_000),
    )
    scheduler: str | None = parameter(
        Kind.TEXT,
        "Dask scheduler",
        "Its address, as tcp://HOST:8786, to do the work on a cluster. Every worker must see the project folder "
        "and the photos at the same paths as this computer.",
        None,
        advanced=True,
    )


@dataclass(frozen=True)
class Housekeeping(Record):
    discard_intermediates: bool = switch(
        "Discard intermediate files",
        "Delete a building's crops, tie points and masks once it is finished. They are made again if a later run "
        "needs them.",
        False,
    )


@dataclass(frozen=True)
class CropOptions(Record):
    max_views: int = setting(
        "Most photos per building", "More photos fill more gaps, and take longer in proportion.", 32, (3, 200)
    )
    max_crop_size: int = setting(
        "Largest crop", "Crops with a longer side than this are scaled down.", 1600, (200, 8000), "px"
    )
    context: float = setting(
        "Surroundings in a crop",
        "How far beyond its footprint a building is followed: extensions, balconies, a footprint that is off.",
        6.0,
        (1, 50),
        "m",
    )


@dataclass(frozen=True)
class TriangulateOptions(Record):
    max_features: int = setting("Most features per crop", "SIFT features kept in a crop.", 1500, (100, 10000))
    pose_tolerance: float = setting(
        "Orientation tolerance",
        "How far a match may lie from where the delivered orientation expects it. "
        "With refinement it widens by itself, up to 16 times, where the photos show that it is too tight.",
        6.0,
        (1, 200),
        "px",
    )
    refine_poses: bool = parameter(
        Kind.SWITCH,
        "Refine the orientation",
        "Adjust the crops' poses to the tie points, under priors that keep the model in place.",
        True,
        advanced=True,
    )


@dataclass(frozen=True)
class MeshOptions(Record):
    depth: int = setting("Poisson depth", "Octree depth. 0 chooses cells of about three ground pixels.", 0, (0, 12))
    min_samples: float = setting(
        "Poisson minimum samples", "Points per octree node. More gives a smoother mesh.", 1.5, (1, 200)
    )
    interpolation_weight: float = setting(
        "Poisson interpolation weight", "How closely the surface follows the points.", 4.0, (0, 256)
    )
    surface: str = parameter(
        Kind.CHOICE,
        "Surface",
        "cut: the surface of the space that the lines of sight leave solid. poisson: screened Poisson on the points "
        "of that surface, which is smoother and loses thin parts. Changing a Poisson setting chooses it too.",
        "cut",
        choices=("cut", "poisson"),
        advanced=True,
    )

    @property
    def uses_poisson(self) -> bool:
        return self != MeshOptions()


@dataclass(frozen=True)
class ProxyOptions(Record):
    proxy_shape: str = parameter(
        Kind.CHOICE,
        "Proxy shape",
        "footprint: the layers follow the footprint. convex: they are convex hulls, which is safer to fly around. "
        "box and hull: one upright box, or one convex hull.",
        "footprint",
        choices=("footprint", "convex", "box", "hull"),
        advanced=True,
    )
    layer_height: float = setting("Layer height", "Thickness of the slices.", 0.5, (0.05, 20), "m")
    first_profile: float = setting(
        "First profile", "The top profile is the first to reach this share of the base area.", 0.2, (0, 1)
    )
    point_gain: float = setting(
        "Point gain",
        "A new profile needs this many points outside the one above, as a share of the layer above.",
        0.2,
        (0, 100),
    )
    area_gain: float = setting(
        "Area gain", "A new profile needs this many times the area of the last one.", 1.1, (1, 100)
    )
