import pytest

from sam_recon.methods.evaluate.ratios import ratios

UNMASKED = {"dense_points": 4_000_000, "matching_cpu_s": 10.0}


def test_savings_and_ratios_come_from_the_figures_that_exist():
    run = {"dense_points": 2_000_000, "matching_cpu_s": 4.0, "total_cpu_s": 5.0, "median_m": 0.02, "faces": 500_000}
    assert ratios(run, UNMASKED) == pytest.approx(
        {
            "points_share": 0.5,
            "matching_share": 0.4,
            "total_share": 0.5,
            "mm_per_million_points": 10,
            "mm_per_million_faces": 40,
            "mm_per_matching_s": 5,
            "mm_per_total_s": 4,
        }
    )
