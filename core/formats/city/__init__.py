"""City models: our own polygons, other programs' CityJSON, and what CityJSON asks of a shape."""
