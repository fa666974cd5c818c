"""Bifurcations of cycles and saddle connections, from defining systems that shoot orbits."""
