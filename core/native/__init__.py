"""Native libraries that cannot share a process, and the processes that keep them apart."""
