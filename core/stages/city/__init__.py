"""Cutting, labelling, straightening and rendering a given mesh."""
