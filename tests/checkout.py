"""Where the tests find what lies outside their own folder."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
WEIGHTS = CHECKOUT / ".weights_cache" / "sam2_tiny.safetensors"
VIT_B_WEIGHTS = WEIGHTS.with_stem("vit_b")
