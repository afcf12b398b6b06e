"""Georeferenced rasters: orthophotos and height models."""
