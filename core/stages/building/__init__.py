"""reconstruct, and its steps."""
