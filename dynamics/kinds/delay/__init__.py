"""Equations in two variables with one constant delay."""
