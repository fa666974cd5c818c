"""Runs the benchmarks and prints their figures as a Markdown table. Exits with 1 if a figure misses its target."""

import argparse
import importlib
import os
import platform
from pathlib import Path

from components.serving.settings import prepare_environment


def main() -> int:
    known = sorted(
        path.stem for path in Path(__file__).parent.glob("[!_]*.py") if "\ndef run(" in path.read_text("utf-8")
    )
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of {', '.join(known)}; all by default")
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    prepare_environment()
    from benchmarks.measure import unit

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"One unit is {unit() * 1000:.1f} ms.\n")
    print("| Benchmark | Figure | Measured | Target | Met |\n|---|---|---|---|---|")
    missed = 0
    for name in names:
        for figure in importlib.import_module(f"benchmarks.{name}").run():
            print(f"| {name} | {' | '.join(figure.cells())} |", flush=True)
            missed += not figure.is_met
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
