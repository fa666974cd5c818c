"""The command's arguments. The libraries load only once these are known to be good, so --help is instant."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from importlib import metadata

from components.serving.settings import default_prefix, default_workers, prepare_environment

JOBS = {
    "portrait": "equilibria, nullclines, separatrices, cycles and orbits",
    "branches": "the bifurcation diagram in one parameter",
    "diagram": "the bifurcation diagram in two parameters",
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    prepare_environment()
    try:
        if options.job:
            from components.command.printing import print_answer

            return print_answer(options.job, options.source, options.keys)
        from components.command.serve import serve

        return serve(options.host, options.port, options.workers, options.prefix, browse=not options.no_browser)
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="separatrix",
        description="Explore two-variable dynamical systems. With no job, serve the app and open it in a browser.",
    )
    parser.add_argument("--version", action="version", version=f"separatrix {_version()}")
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0 lets others in (default: %(default)s)")
    add(
        "--port",
        type=_whole(0, 65535),
        default=os.environ.get("PORT", "8050"),
        help="0 picks a free one (default: %(default)s)",
    )
    add("--workers", type=_whole(1, 256), default=default_workers(), help="processes (default: %(default)s)")
    add("--prefix", type=_prefix, default=default_prefix(), help="serve under a path such as /separatrix/")
    add("--no-browser", action="store_true", help="do not open a browser")
    jobs = parser.add_subparsers(dest="job", title="jobs that print JSON, with no server", metavar="JOB")
    for name, what in JOBS.items():
        job = jobs.add_parser(name, help=what, description=f"Print {what} as JSON.")
        job.add_argument("source", metavar="SOURCE", help="a catalogue id, a link, a file, equations, or - for stdin")
        job.add_argument("keys", metavar="key=value", nargs="*", help="as in a link, such as p.q=20 or view=0,2,0,2")
    return parser


def _version() -> str:
    try:
        return metadata.version("separatrix")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _whole(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"expected a whole number from {least} to {most}, not {text!r}")
        return int(text)

    return read


def _prefix(text: str) -> str:
    if not re.fullmatch(r"/?([\w~-][\w.~-]*(/|$))*", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"expected a path such as /separatrix/, not {text!r}")
    return text
