"""What each part of the matcher, and each preset, costs and brings. On five buildings of oblique-block."""

from __future__ import annotations

from datasets import BLOCK, FIVE, WORK, cpu_seconds, engine, print_table

from sam_recon.spec.building.presets import PRESETS

_PARTS = ("triangulation-prior", "segment-prior", "adaptive-consistency", "cost-aggregation")
_RIVALS = ("--max-views 16 --importance canny", "--max-views 24 --importance canny")


def ablation() -> None:
    project = BLOCK.triangulated(WORK / "ablation", FIVE)
    runs = {"all four": [], **{f"without {part}": [part] for part in _PARTS}, "none": list(_PARTS)}
    rows = []
    for label, parts in runs.items():
        engine("match-dense", "--project", project, *(f"--no-{part}" for part in parts))
        mean = BLOCK.scores(project, "dense.laz", FIVE)["mean"]
        figures = [mean[name] for name in ("precision_10", "recall_10", "f1_10", "weak_10")]
        rows.append([label, f"{cpu_seconds(project, 'match-dense'):.1f}", *figures])
    print_table("Ablation", ("parts", "CPU-s", "precision", "recall", "dense F1", "recall on weak texture"), rows)


def selective() -> None:
    project = BLOCK.triangulated(WORK / "selective", FIVE)
    rows, unmasked = [], 0.0
    for share in (1.0, 0.4, 0.2):
        engine("importance", "--project", project, *(["--importance=canny", f"--keep-share={share}"] * (share < 1)))
        engine("match-dense", "--project", project)
        engine("mesh", "--project", project)
        engine("straighten", "--project", project)
        mapping, matching = cpu_seconds(project, "importance"), cpu_seconds(project, "match-dense")
        unmasked = unmasked or matching
        costs = (f"{mapping:.1f}", f"{matching:.1f}", f"{(mapping + matching) / unmasked:.0%}")
        scores = [BLOCK.scores(project, name, FIVE)["mean"]["f1_10"] for name in ("dense.laz", "mesh.ply")]
        rows.append([f"{share:.0%}", *costs, *scores])
    header = ("pixels kept", "Canny CPU-s", "matching CPU-s", "both, of unmasked", "dense F1", "mesh F1")
    print_table("Selective matching", header, rows)


def presets() -> None:
    """The presets, and the settings that were weighed against them."""
    rows, project = [], WORK / "presets"
    for flags in (*(f"--preset {name}" for name in PRESETS), *_RIVALS):
        engine("reconstruct", *BLOCK.site(project), "--ids", *FIVE, *flags.split())
        dense, mesh = (BLOCK.scores(project, name, FIVE) for name in ("dense.laz", "mesh.ply"))
        scores = (dense["mean"]["f1_10"], mesh["mean"]["f1_10"], min(own["f1_10"] for own in mesh.values()))
        rows.append([f"`{flags}`", f"{cpu_seconds(project) / len(FIVE):.1f}", *scores])
    print_table("Presets", ("flags", "CPU-s a building, all stages", "dense F1", "mesh F1", "lowest"), rows)
