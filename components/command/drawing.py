"""Draw one figure into a file, with no server and no browser."""

from collections.abc import Sequence
from typing import Any

from components.command.printing import link_pairs
from components.export.figures import FIGURES
from components.job import Job
from components.page.keys import READERS
from components.page.opening import ANOTHER_IS_SHOWN, opened
from components.serving.settings import report
from dynamics import InputError


def draw_figure(figure: str, source: str, keys: Sequence[str], file: str, options: dict[str, Any]) -> int:
    """The link is opened as the page opens it, so the figure is the one that Export gives."""
    try:
        link = opened(Job(link_pairs(source, keys, more_keys=READERS)))
        if link.problems:
            raise InputError(link.problems[0].message.removeprefix(ANOTHER_IS_SHOWN))
        job = Job(link.pairs)
        if not {"plane": job.plane, "atlas": job.plane, "branches": job.vary}.get(figure, True):
            raise InputError(f"These equations have too few parameters for the {figure}.")
        for warning in FIGURES[figure](job).save(file, **options):
            report(f"Warning: {warning}")
    except InputError as error:
        report(f"separatrix: {error}")
        return 2
    except OSError as error:
        report(f"separatrix: Cannot write {file}: {error.strerror}.")
        return 2
    return 0
