"""Layers: footprints, areas and prompts."""
