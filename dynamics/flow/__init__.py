"""Compiled evaluation and integration of a model's field."""
