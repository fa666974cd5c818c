"""Branches of equilibria, and their bifurcations as points and as curves."""
