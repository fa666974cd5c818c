"""What a release offered still works: its links mean the same, and its Python names are all there.

Each COMMIT.json was written by that release, from links.txt: `python -m tests.released.test_released > COMMIT.json`.
"""

import inspect
import json
from pathlib import Path

import pytest

import dynamics
from components.api import answer

HERE = Path(__file__).parent
RELEASES = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in sorted(HERE.glob("*.json"))}


def fields_in(value, path=""):
    if isinstance(value, dict):
        return {name for key, item in value.items() for name in (f"{path}.{key}", *fields_in(item, f"{path}.{key}"))}
    return fields_in(value[0], path) if isinstance(value, list) and value else set()


def meaning_of(link):
    """The fields of the reply, and each thing that it found as a label and numbers."""
    reply = json.loads(answer(*link.split("?", 1)))
    things = [[name, value] for name, value in reply["parameters"].items()]
    things += [[point["kind"], *point["p"]] for point in reply.get("points", [])]
    if "summary" in reply:
        things += [[point["kind"], point["x"], point["y"]] for point in reply["equilibria"]]
        things += [["stable" if cycle["stable"] else "unstable", cycle["period"]] for cycle in reply["cycles"]]
        things += [[orbit["end"], *(orbit[axis][-1] for axis in "txy")] for orbit in reply["orbits"]]
    return {"fields": sorted(fields_in(reply)), "things": things}


def signatures():
    """For each export, the arguments that it takes by position, and those that it takes by name alone."""
    found = {}
    for name in dynamics.__all__:
        arguments = inspect.signature(getattr(dynamics, name)).parameters.values()
        by_name = [argument.name for argument in arguments if argument.kind == argument.KEYWORD_ONLY]
        found[name] = [[argument.name for argument in arguments if argument.name not in by_name], by_name]
    return found


@pytest.mark.parametrize(("release", "link"), [(name, link) for name in RELEASES for link in RELEASES[name]["links"]])
def test_a_released_link_means_the_same(release, link):
    then, now = RELEASES[release]["links"][link], meaning_of(link)
    assert set(then["fields"]) <= set(now["fields"])
    for label, *numbers in then["things"]:
        assert [label, pytest.approx(numbers, rel=1e-6, abs=1e-8)] in [[other, rest] for other, *rest in now["things"]]
    if "view=" in link:  # it bounds the search of typed equations, so nothing more may be found either
        assert len(now["things"]) == len(then["things"])


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_call_still_fits(release):
    now = signatures()
    for name, (by_position, by_name) in RELEASES[release]["python"].items():
        assert now[name][0][: len(by_position)] == by_position
        assert set(by_name) <= {*now[name][0], *now[name][1]}


if __name__ == "__main__":
    links = (HERE / "links.txt").read_text(encoding="utf-8").split()
    rows = ",\n".join(f"{json.dumps(link)}: {json.dumps(meaning_of(link))}" for link in links)
    print(f'{{"python": {json.dumps(signatures())},\n"links": {{\n{rows}\n}}}}')
