"""The defining systems of cycles and saddle connections, by shooting."""
