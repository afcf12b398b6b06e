"""The files in which layers come, each made into something that GDAL reads well."""
