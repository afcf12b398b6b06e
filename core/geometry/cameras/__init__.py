"""Cameras, poses, crops and tie points."""
