"""Handing results over, and preparing them to be looked at."""
