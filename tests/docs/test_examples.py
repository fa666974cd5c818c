"""Run the examples in the README and the manual, and follow their links."""

import json
import re
import shlex
from urllib.parse import urlsplit

import pytest

from benchmarks.server import ROOT
from components.command.main import main
from components.job import Job
from components.link import MAX_ORBITS
from components.page.opening import opened
from components.replies import MAX_REQUEST_BYTES
from components.serving.site import protected_app
from dynamics import parse_model
from dynamics.model import limits
from dynamics.model.catalogue import catalogue_ids

PAGES = {path: path.read_text(encoding="utf-8") for path in sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])}
LOCAL = r"http://(?:127\.0\.0\.1|localhost):8050/"


def found(pattern):
    """Every match's last group, with its page."""
    return [
        pytest.param(path, match[match.lastindex], id=f"{path.name}:{text.count(chr(10), 0, match.start()) + 1}")
        for path, text in PAGES.items()
        for match in re.finditer(pattern, text, re.MULTILINE)
    ]


def blocks(language):
    return rf"^```{language}\n([\s\S]*?)^```"


@pytest.fixture(scope="module")
def client():
    return protected_app().server.test_client()


# The panel in architecture.md would join every later app, so test_panels.py runs it in a process of its own.
WITH_PYTHON = [path for path in PAGES if "```python" in PAGES[path] and path.name != "architecture.md"]


@pytest.mark.parametrize("path", WITH_PYTHON, ids=lambda path: path.name)
def test_python_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(blocks("python"), PAGES[path], re.MULTILINE):
        exec(block, names)
    assert len(names) > 1


@pytest.mark.parametrize(("path", "text"), found(blocks("equations")))
def test_equations_are_read_without_doubt(path, text):
    assert parse_model(text).warnings == ()


@pytest.mark.parametrize(
    ("path", "line"), found(r"^ *(?:\S*/)?separatrix ((?:portrait|branches|diagram) (?!SOURCE).*)")
)
def test_command_prints_json(path, line, capsys):
    assert main(shlex.split(re.split(r" [|>] ", line)[0], comments=True)) == 0
    assert "warnings" in json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(("path", "address"), found(rf"{LOCAL}((?:api/\w+)?\?[^\s\"<>`]*[^\s\"'<>`).,])"))
def test_link_opens(path, address, client):
    route, _, query = address.replace("&amp;", "&").partition("?")
    assert client.get(f"/{route}?{query}").status_code == 200
    assert opened(Job(query)).problems == []


@pytest.mark.parametrize(("path", "line"), found(r"^separatrix (figure .*)"))
def test_command_draws_a_figure(path, line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(line)) == 0
    assert next(tmp_path.iterdir()).stat().st_size > 5000


@pytest.mark.parametrize(("path", "target"), found(r"\]\((?!https?:)([^)\s]+)\)"))
def test_relative_link_has_a_target(path, target):
    parts = urlsplit(target)
    linked = (path.parent / parts.path).resolve() if parts.path else path
    assert linked.exists()
    if parts.fragment:
        headings = re.findall(r"^#+ (.*)", PAGES[linked], re.MULTILINE)
        assert parts.fragment in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_model_is_in_the_manual():
    assert [id for id in catalogue_ids() if f"`{id}`" not in PAGES[ROOT / "docs" / "models.md"]] == []


def test_documented_limits_are_the_real_ones():
    table = PAGES[ROOT / "docs" / "syntax.md"].partition("## Limits")[2]
    documented = [int(number.replace(",", "")) for number in re.findall(r"\| ([\d,]+) \|", table)]
    real = [value for name, value in vars(limits).items() if name.isupper()] + [MAX_ORBITS, MAX_REQUEST_BYTES]
    assert sorted(documented) == sorted(real)
