"""Cycles of a delay equation by collocation, whatever their stability: in a portrait, on branches and in a plane."""
