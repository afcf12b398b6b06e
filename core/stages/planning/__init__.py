"""Proxies from points, and the flights that are planned around them."""
