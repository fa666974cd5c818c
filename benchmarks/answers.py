"""Whole answers through HTTP, uncached, in units. The questions are those of the reference tests."""

import json
import sys
from collections.abc import Iterator
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import Figure, in_units, least_time
from benchmarks.server import Reply, running_server
from dynamics import compute_diagram, load_model
from dynamics.entry.basins import compute_basins
from dynamics.results.doubts import Trouble

REFERENCE = Path(__file__).parent.parent / "tests" / "reference"
PAPERS = ("fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield", "delayed-ratio")
SWITCHING = ("threshold-harvest", "dry-friction", "izhikevich")
FORCED = ("seasonal-harvest", "forced-duffing", "mathieu")
CHAOS = {"model": "forced-duffing", "p.k": "-1", "p.c": "0.3", "p.omega": "1.2", "p.F": "0.5"}


def cases(name: str, route: str) -> dict[str, dict[str, Any]]:
    everything = json.loads((REFERENCE / f"{name}.json").read_text(encoding="utf-8"))
    return {case["name"]: case["query"] for case in everything if case["route"] == route}


def basins_units(query: dict[str, Any]) -> float:
    values = {key.removeprefix("p."): value for key, value in query.items() if key.startswith("p.")}
    view = [float(edge) for edge in query["view"].split(",")]
    return in_units(lambda: without_warnings(compute_basins(load_model(query["model"]), values, view=view)))


def run() -> Iterator[Figure]:
    with running_server() as server:
        client, replies = server.client(), list[tuple[dict[str, Any], Reply]]()

        def ask(route: str, query: dict[str, Any]) -> None:
            replies.append((query, client.post(f"api/{route}", query, fresh=True)))

        def units(route: str, query: dict[str, Any]) -> float:
            return in_units(lambda: ask(route, query))

        portraits = [units("portrait", query) for query in cases("cycles", "portrait").values()]
        yield Figure("Portrait with cycles, median", float(np.median(portraits)), "units", at_most=1)
        yield Figure("Portrait with cycles, 95th percentile", float(np.quantile(portraits, 0.95)), "units", at_most=4)
        typed = [query | {"search": "all"} for query in cases("typed", "portrait").values()]
        everywhere = float(np.median([units("portrait", query) for query in typed]))
        yield Figure("Typed portrait, searched everywhere, median", everywhere, "units", at_most=1)
        branches = [units("branches", query) for query in cases("global", "branches").values()]
        yield Figure("One-parameter diagram, median", float(np.median(branches)), "units", at_most=5)
        yield Figure("One-parameter diagram, slowest", max(branches), "units", at_most=5)
        planes = cases("local-curves", "diagram")
        for name in ("Wu, plane (q, s)", "Huang, plane (beta, h)"):
            yield Figure(name, units("diagram", planes[name]), "units", at_most=3.5)
        delayed = max(units("portrait", query) for query in cases("delay", "portrait").values())
        yield Figure("Delay portrait, slowest", delayed, "units", at_most=3)
        (plane,) = cases("delay", "diagram").values()
        yield Figure("Delay plane (h, c)", units("diagram", plane), "units", at_most=80)
        lines = [query for query in cases("line", "portrait").values() if "tau" not in query["eq"]]
        lines += [{"model": model} for model in ("logistic-harvest", "spruce-budworm")]
        yield Figure(
            "One-variable portrait, slowest", max(units("portrait", one) for one in lines), "units", at_most=0.5
        )
        slices = [*cases("slices", "portrait").values(), {"model": "hindmarsh-rose", "orbit": "-1.5,-10"}]
        yield Figure(
            "Slice with its whole orbit, slowest", max(units("portrait", one) for one in slices), "units", at_most=2
        )
        for name, models, target in (("switching", SWITCHING, 2), ("forced", FORCED, 5)):
            queries = [*cases(name, "portrait").values(), *({"model": model} for model in models)]
            slowest = max(units("portrait", one) for one in queries)
            yield Figure(f"Portrait, {name}, slowest of {len(queries)}", slowest, "units", at_most=target)
        yield Figure("Chaotic forced portrait", units("portrait", CHAOS), "units", at_most=5)
        for name, query in cases("forced", "branches").items():
            yield Figure(f"Forced branches: {name}", units("branches", query), "units", at_most=20)
        for model in PAPERS:
            seconds = least_time(partial(ask, "formulas", {"model": model}), 1)
            yield Figure(f"Formulas of {model}", seconds, "s", at_most=10)
    yield from checks_of(replies)
    delayed_model = load_model("delayed-ratio")
    (bt,) = compute_diagram(delayed_model, quick=True).points
    unfolded = in_units(lambda: without_warnings(compute_diagram(delayed_model, unfolding=bt.unfolding)))
    yield Figure("Delay plane in (μ1, μ2), without HTTP", unfolded, "units", at_most=80)
    slowest = max(map(basins_units, cases("cycles", "portrait").values()))
    yield Figure("Basins on 200 × 200, slowest, without HTTP", slowest, "units", at_most=20)


def checks_of(replies: list[tuple[dict[str, Any], Reply]]) -> Iterator[Figure]:
    """A refusal is quick, and so is an answer that was cut short."""
    doubts = [json.loads(reply.body).get("doubts", []) for _, reply in replies]
    refused = sum(reply.status != HTTPStatus.OK for _, reply in replies)
    cut = sum(any(doubt["code"] == Trouble.TIME_LIMIT.code for doubt in own) for own in doubts)
    yield Figure(f"Of {len(replies)} timed replies, refused or cut short by the clock", refused + cut, at_most=0)
    warned = {str(query): own[0]["message"] for (query, _), own in zip(replies, doubts, strict=True) if own}
    for query, message in warned.items():
        print(f"{query}: {message}", file=sys.stderr)
    yield Figure("Questions whose answer has a warning, as listed on standard error", len(warned))


def without_warnings(result: Any) -> None:
    if result.warnings:
        raise RuntimeError(f"A timed result has warnings: {result.warnings}")
