"""The parts of a portrait that are the same for every kind of system."""
