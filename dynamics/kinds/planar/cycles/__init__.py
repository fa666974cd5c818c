"""Finding every limit cycle of a portrait, as a fixed point of a return map."""
