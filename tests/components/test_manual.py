"""The examples in docs/using.md and docs/api.md."""

import re
from pathlib import Path

import pytest

from components.job import Job
from components.page.keys import CHOICES, LAYERS, READERS, SECTIONS
from components.page.opening import opened

DOCS = Path(__file__).parents[2] / "docs"
API = (DOCS / "api.md").read_text("utf-8")
LESSON = re.findall(
    r"\| \[(.+?)\]\(http://127.0.0.1:8050/\?(\S+)\) \|.*?\*\*(.+?)\*\*", (DOCS / "using.md").read_text("utf-8")
)


def test_the_whole_lesson_is_found():
    assert [title.split(".")[0] for title, _, _ in LESSON] == [str(step) for step in range(1, 11)]


@pytest.mark.parametrize(("title", "query", "words"), LESSON, ids=[title for title, _, _ in LESSON])
def test_each_link_of_the_lesson_shows_what_it_promises(ask, title, query, words):
    link = opened(Job(query))
    assert link.problems == []
    assert words in ask("story", link.pairs)["summary.children"]


def test_the_example_requests_answer_with_fields_that_are_all_described(client):
    addresses = re.findall(r"^    (/api/\S+)$", API, re.MULTILINE)
    assert len(addresses) == 3
    for address in addresses:
        reply = client.get(address)
        assert reply.status_code == 200
        assert [field for field in reply.json if f"`{field}`" not in API] == []


def test_every_key_and_choice_is_described():
    names = [
        *READERS,
        *LAYERS,
        *SECTIONS,
        *(value for values in CHOICES.values() for value in values if value not in ("0", "")),
    ]
    assert [name for name in names if f"`{name}`" not in API] == []
