"""The `separatrix` command."""
