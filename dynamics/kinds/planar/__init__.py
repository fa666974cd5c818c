"""Ordinary equations in two variables."""
