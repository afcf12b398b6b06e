"""Running jobs over many buildings: batches, chunks, worker processes and a Dask cluster."""
