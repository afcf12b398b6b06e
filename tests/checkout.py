"""Where the tests find what lies outside their own folder."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
WEIGHTS = CHECKOUT / ".weights_cache" / "mobile_sam.pt"
