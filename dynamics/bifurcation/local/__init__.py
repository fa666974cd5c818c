"""Bifurcations of equilibria, from algebraic defining systems."""
