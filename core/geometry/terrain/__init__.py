"""Grids on the map, and the ground."""
