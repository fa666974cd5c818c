"""Run with `python -m benchmarks [name ...]`. A benchmark is a module here with a `run()` that yields Figures."""
