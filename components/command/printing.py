"""Print the JSON of one job, with no server."""

import os
import re
import sys
from collections.abc import Collection, Sequence

from components.api import answer
from components.link import SHAPE_KEYS, Link
from components.query import pairs_of
from components.serving.settings import report
from dynamics import InputError
from dynamics.model.catalogue import catalogue_ids, known_ids
from dynamics.model.decoding import LARGEST_FILE, decode, file_text

LINK_KEYS = {"view", "search", "orbit", "time", "plane", "window", "order", "vary", "range", "quadrant"}
_NEWER_KEYS = {"at", *SHAPE_KEYS}  # a parameter of one of these names keeps it


def link_pairs(source: str, keys: Sequence[str], more_keys: Collection[str] = ()) -> list[tuple[str, str]]:
    pairs = _source_pairs(source)
    newer = _NEWER_KEYS.intersection(argument.partition("=")[0] for argument in keys)
    known = {*LINK_KEYS, *more_keys, *newer.difference(Link(pairs).model.names if newer else ())}
    return [*pairs, *(_pair(argument, known) for argument in keys)]


def print_answer(job: str, source: str, keys: Sequence[str]) -> int:
    try:
        body = answer(job, link_pairs(source, keys))
    except InputError as error:
        report(f"separatrix: {error}")
        return 2
    try:
        sys.stdout.buffer.write(body + b"\n")
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _source_pairs(source: str) -> list[tuple[str, str]]:
    if source in known_ids():
        return [("model", source)]
    if source == "-":
        return [("eq", decode(sys.stdin.buffer.read(LARGEST_FILE + 1)))]
    if os.path.exists(source):
        try:
            with open(source, "rb") as file:
                return [("eq", file_text(source, file.read(LARGEST_FILE + 1)))]
        except OSError as error:
            raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    if re.search(r"^https?://|(^|[?#&])(model|eqz?)=", source):
        return list(pairs_of(source))
    if "=" in source:
        return [("eq", source)]
    raise InputError(f"“{source}” is no file, link or catalogue id. The ids are {', '.join(catalogue_ids())}.")


def _pair(argument: str, known: Collection[str]) -> tuple[str, str]:
    """A link ignores unknown keys, but here q=20 can only mean the parameter."""
    key, equals, value = argument.partition("=")
    if not equals:
        raise InputError(f"Expected key=value, such as p.q=20, but found “{argument}”.")
    return (key if key in known or key.startswith("p.") else f"p.{key}"), value
