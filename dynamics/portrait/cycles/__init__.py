"""Finding every limit cycle, as a fixed point of a return map."""
