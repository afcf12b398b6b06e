"""Planned flights."""
