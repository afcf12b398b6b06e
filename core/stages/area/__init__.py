"""Finding and outlining the buildings of an area."""
