"""The public JSON answers, with no web framework, so that the command line can give them too."""

from collections.abc import Callable

from components.job import Job
from components.query import QueryLike
from components.serialize import fields_of, to_json

ROUTES: dict[str, Callable[[Job], object]] = {
    "portrait": Job.portrait,
    "branches": Job.branches,
    "diagram": Job.diagram,
    "formulas": Job.formulas,
}


def answer(route: str, query: QueryLike, *, fresh: bool = False) -> bytes:
    """The JSON of /api/`route` for a link, a query string, a mapping or pairs. Bad input raises InputError."""
    job = Job(query, fresh=fresh)
    result = ROUTES[route](job)
    held = job.model.whole.held if job.model.whole else ()
    return to_json({"variables": job.model.variables, "parameters": job.values, "slice": held} | fields_of(result))
