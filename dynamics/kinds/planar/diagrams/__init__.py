"""Branches of cycles, and the curves of a plane that need orbits."""
