"""The entry points. Each reads its arguments, chooses the kind of system once, and words the doubts."""
