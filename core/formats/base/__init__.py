"""What every reader and writer stands on: safe writing, limits, text, tables, rasters and coordinate systems."""
