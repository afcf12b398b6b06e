"""Meshes and city models."""
