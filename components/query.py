"""The keys of a link as text, and the readers of their numbers."""

import base64
import binascii
import math
import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import parse_qsl

from dynamics import InputError
from dynamics.model.model import Box
from dynamics.model.values import constant_value

QueryLike = str | Mapping[str, str | Sequence[str]] | Iterable[tuple[str, str]]

Changes = Mapping[str, str | list[str] | None]  # None removes a key, and a list repeats it

MAX_UNPACKED_BYTES = 1_000_000
MAX_MAGNITUDE = 1e100  # squares and cubes of coordinates must stay finite
MIN_RELATIVE_WIDTH = 1e-13  # a narrower interval holds too few floats to draw


def pairs_of(query: QueryLike) -> list[tuple[str, str]]:
    """The (key, value) pairs of a mapping, a query string or a whole link, whose keys may follow `?` or `#`."""
    if isinstance(query, str):
        keys = re.sub(r"^[^?#=]*[?#]", "", query)
        return parse_qsl(keys.replace("#", "&"), keep_blank_values=True)
    if isinstance(query, Mapping):
        return [(key, one) for key, value in query.items() for one in ([value] if isinstance(value, str) else value)]
    return list(query)


def with_changes(pairs: Iterable[tuple[str, str]], changes: Changes) -> list[tuple[str, str]]:
    kept = [(key, text) for key, text in pairs if key not in changes]
    return kept + pairs_of({key: text for key, text in changes.items() if text})


def quoted(text: str) -> str:
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"


def read_number(text: str, key: str) -> float:
    try:
        value = float(text)
    except ValueError:
        try:
            value = constant_value(text)
        except InputError as error:
            raise InputError(f"In {key}, {quoted(text)} is not a number: {error}", key=key) from None
    if not (math.isfinite(value) and abs(value) <= MAX_MAGNITUDE):
        raise InputError(f"In {key}, {quoted(text)} must be a number within the limit of ±{MAX_MAGNITUDE:g}.", key=key)
    return value


def read_numbers(text: str, key: str, form: str) -> tuple[float, ...]:
    """As many numbers as `form`, such as "x,y", has names."""
    parts = text.split(",")
    if len(parts) != len(form.split(",")):
        raise InputError(f"{key} must have the form {form}, not {quoted(text)}.", key=key)
    return tuple(read_number(part, key) for part in parts)


def check_interval(low: float, high: float, key: str) -> None:
    if not low < high:
        raise InputError(f"In {key}, each minimum must be below its maximum; {low:g} is not below {high:g}.", key=key)
    if high - low < max(MIN_RELATIVE_WIDTH * max(abs(low), abs(high)), 1 / MAX_MAGNITUDE):
        raise InputError(f"In {key}, the interval from {low!r} to {high!r} is too narrow to resolve.", key=key)


def read_interval(text: str, key: str) -> tuple[float, float]:
    low, high = read_numbers(text, key, "min,max")
    check_interval(low, high, key)
    return low, high


def read_box(text: str, key: str) -> Box:
    left, right, bottom, top = read_numbers(text, key, "xmin,xmax,ymin,ymax")
    check_interval(left, right, key)
    check_interval(bottom, top, key)
    return left, right, bottom, top


def write_numbers(values: Iterable[float]) -> str:
    """The shortest text that reads back as the same floats."""
    return ",".join(repr(float(value)).removesuffix(".0") for value in values)


def pack(text: str) -> str:
    """Text for the key `eqz`: zlib, then URL-safe base64 without padding."""
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


def unpack(packed: str) -> str:
    damaged = InputError("The equations in eqz are damaged. Was the link cut short?", key="eqz")
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_UNPACKED_BYTES + 1)
    except (binascii.Error, ValueError, zlib.error):
        raise damaged from None
    if len(data) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The equations in eqz unpack to more than the limit of {MAX_UNPACKED_BYTES} bytes.", key="eqz"
        )
    if not inflater.eof:
        raise damaged
    return data.decode("utf-8", "replace")
