"""Measures the figures in the docs, and prints them as Markdown tables. Needs the data sets in ../shared."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from pathlib import Path

import area
import city_mesh
import flight
import inspector
import instances
import masks
import matcher
import openmvs
import orient
import outlines
import polygon_models
import real_shapes
import sam
import straighten
import sweep
import votes
import whole_path
from datasets import BLOCK, FIVE, WORK, engine

PARTS: dict[str, Callable[[], None]] = {
    "quarter": real_shapes.quarter,
    "hill-town": real_shapes.hill_town,
    "towers": real_shapes.towers,
    "review": real_shapes.review,
    "block": whole_path.block,
    "farm": whole_path.farm,
    "straighten": straighten.straighten,
    "shifted": whole_path.shifted,
    "cores": whole_path.cores,
    "cancel": whole_path.cancel,
    "ablation": matcher.ablation,
    "selective": matcher.selective,
    "presets": matcher.presets,
    "masks": masks.masks,
    "sam-models": sam.models,
    "sam-methods": sam.methods,
    "votes": votes.rendered,
    "votes-real": votes.real,
    "inspector": inspector.inspector,
    "polygon-models": polygon_models.polygon_models,
    "map": area.surfaces,
    "register": area.registers,
    "map-buildings": area.buildings_on_the_surface,
    "map-memory": area.memory,
    "entropy": masks.entropy,
    "sweep": sweep.sweep,
    "outlines": outlines.outlines,
    "proxies": flight.proxies,
    "flight": flight.flight,
    "orient": orient.orient,
    "voting": instances.voting,
    "find-buildings": instances.found_in_photos,
    "city-mesh": city_mesh.city_mesh,
    "openmvs": lambda: openmvs.compare(Path(os.environ["OPENMVS"])),
}
_USUAL = ("quarter", "hill-town", "block", "farm", "towers")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(PARTS)}")
    parts = parser.parse_args().parts or [*_USUAL, *(["openmvs"] if os.environ.get("OPENMVS") else [])]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    if "openmvs" in parts and not (Path(os.environ.get("OPENMVS", "")) / "DensifyPointCloud").is_file():
        parser.error("set OPENMVS to the folder that holds DensifyPointCloud and InterfaceCOLMAP")
    WORK.mkdir(parents=True, exist_ok=True)
    # The kernels are compiled once per installation, which is no part of any figure.
    engine("reconstruct", *BLOCK.site(WORK / "warm-up"), "--ids", FIVE[-1], "--max-views", 12)
    for part in parts:
        PARTS[part]()


if __name__ == "__main__":
    main()
