"""The view as files: tables and a Python script."""
