"""Periodic orbits as fixed points of a map in any number of variables. period_map.py says what a map supplies."""
