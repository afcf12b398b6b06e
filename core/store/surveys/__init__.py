"""The survey store, as a GeoPackage or in PostGIS."""
