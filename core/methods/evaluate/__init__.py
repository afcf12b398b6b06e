"""Measures of meshes and clouds."""
