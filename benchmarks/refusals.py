"""How long it takes to refuse a text that is over each limit. The tests check the messages."""

import contextlib
from collections.abc import Iterator

from benchmarks.measure import Figure, least_time
from dynamics import InputError, parse_model
from dynamics.model import limits

_DOUBLING = "\n".join(f"f{i + 1}(u) = f{i}(u + 1) f{i}(2u)" for i in range(40))
OVER_THE_LIMITS = {
    "characters": ("#" * (limits.CHARACTERS + 1), limits.CHARACTERS),
    "symbols": ("y' = x; x' = " + "+".join("x" * 30_000), limits.SYMBOLS),
    "name": ("y' = x; x' = " + "a" * 65, limits.NAME_LENGTH),
    "brackets": ("y' = x; x' = " + "(" * 5000 + "x" + ")" * 5000, limits.NESTING),
    "calls": ("y' = x; x' = " + "sin(" * 5000 + "x" + ")" * 5000, limits.NESTING),
    "signs": ("y' = x; x' = " + "-" * 5000 + "x", limits.TREE_DEPTH),
    "powers": ("y' = x; x' = " + "x^" * 5000 + "x", limits.TREE_DEPTH),
    "parameters": ("y' = x; x' = " + "+".join(f"a{i}" for i in range(401)), limits.PARAMETERS),
    "operations": ("y' = x; x' = " + "+".join(f"asinh(x+{i})" for i in range(1500)), limits.OPERATIONS),
    "products": ("y' = x; x' = " + "xy " * 8000, limits.SYMBOLS),
    "splitting": ("y' = x; x' = " + "+".join(f"{'x' * 55}q{i}" for i in range(300)), limits.SPLITTING_STEPS),
    "expansion": ("y' = x; x' = f40(x); f0(u) = sin(u)\n" + _DOUBLING, limits.EXPANSION_STEPS),
    "statements": ("par a=1\n" + "aux z=1\n" * 11_000, limits.STATEMENTS),
}


def run() -> Iterator[Figure]:
    seconds, name = max((_seconds(text), name) for name, (text, _) in OVER_THE_LIMITS.items())
    yield Figure(f"Slowest of {len(OVER_THE_LIMITS)} refusals ({name})", seconds, "s", at_most=1)


def _seconds(text: str) -> float:
    def read() -> None:
        with contextlib.suppress(InputError):
            parse_model(text)

    return least_time(read, 3)
