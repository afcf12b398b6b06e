"""Checking the engine, and fetching weights."""
