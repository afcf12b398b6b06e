"""Orientations: cameras, poses and control points."""
