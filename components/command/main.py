"""The command's arguments. The libraries load only once these are known to be good, so --help is instant."""

import argparse
import atexit
import gc
import os
import re
from collections.abc import Callable, Sequence

from components.serving.settings import default_prefix, default_workers, prepare_environment
from dynamics.figures.formats import PARTS

JOBS = {
    "portrait": "equilibria, nullclines, separatrices, cycles and orbits",
    "branches": "the bifurcation diagram in one parameter",
    "diagram": "the bifurcation diagram in two parameters",
    "formulas": "the equilibria, curves and points of a plane in closed form",
}
FIGURES = ("portrait", "series", "roots", "plane", "atlas", "branches")
_JOB_OBJECTS = 1_000_000  # between collections, which is more than its imports make


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    prepare_environment()
    if options.job:
        gc.set_threshold(_JOB_OBJECTS)
        atexit.register(gc.freeze)  # or leaving would scan every library once more
    try:
        if options.job == "figure":
            from components.command.drawing import draw_figure

            look = {name: getattr(options, name) for name in ("width", *PARTS)}
            return draw_figure(options.figure, options.source, options.keys, options.output, look)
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
        description="Explore low-dimensional dynamical systems. With no job, serve the app and open it in a browser.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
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
    jobs = parser.add_subparsers(dest="job", title="jobs that need no server", metavar="JOB")
    for name, what in JOBS.items():
        _add_link(jobs.add_parser(name, help=f"{what}, as JSON", description=f"Print {what} as JSON."))
    figure = jobs.add_parser("figure", help="a figure for a paper", description="Draw a figure for a paper.")
    figure.add_argument("figure", choices=FIGURES)
    _add_link(figure)
    figure.add_argument("-o", "--output", required=True, metavar="FILE", help="ending in .svg, .png or .pdf")
    figure.add_argument("--width", type=float, metavar="MM", help="default: 84, or 174 for an atlas")
    for part in PARTS:
        figure.add_argument(f"--no-{part}", dest=part, action="store_false", help=f"leave out the {part}")
    return parser


def _add_link(job: argparse.ArgumentParser) -> None:
    job.add_argument("source", metavar="SOURCE", help="a catalogue id, a link, a file, equations, or - for stdin")
    job.add_argument("keys", metavar="key=value", nargs="*", help="as in a link, such as p.q=20 or view=0,2,0,2")


class _Version(argparse.Action):
    """Looked up only when it is asked for, which spares every other command a slow import."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib import metadata

        try:
            print(f"separatrix {metadata.version('separatrix')}")
        except metadata.PackageNotFoundError:
            print("separatrix (not installed)")
        parser.exit()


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
