"""What holds for every panel."""

import re
import subprocess
import sys
import textwrap
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dynamics
from benchmarks.server import ROOT
from components.dashboard.panel import PANELS
from components.dashboard.plotly_figure import inert
from components.job import Job
from components.page.opening import opened
from tests.components.parts import links_in, text_of

WU = "model=fear-saturating&p.q=19.972&p.s=3.92"
NUMBERS = st.sampled_from(["0", "1", "-1", "0.3", "2", "1e-30", "1e30", "-1e99", "1/3", "nan", "", "x"])
WORDS = st.sampled_from(["mu1", "mu1,mu2", "mu", "offsets", "1", "dark", "basins", "period", "bt", "x", "xy", "<"])
KEYS = "p.mu1 p.mu2 view search slant orbit time plane window muwindow vary range heights coords bt measure size show"
KEYS += " hide theme slider.mu1 tour closeup shear atlas regions log.portrait log.plane log.branches"
VALUES = st.lists(NUMBERS, min_size=1, max_size=5).map(",".join) | WORDS


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.data(), st.dictionaries(st.sampled_from(KEYS.split()), VALUES, max_size=3))
def test_any_link_that_opens_gets_an_answer_or_a_reason(ask, call, data, keys):
    """`call` fails on a fault."""
    filling = call({"opening.data": {"pairs": [["model", "bogdanov-takens"], *map(list, keys.items())]}})
    panel = data.draw(st.sampled_from(sorted(set(PANELS) - {"rules"})))
    if "link.data" in filling:
        question = urlencode(filling["link.data"]["keys"], doseq=True)
        filling = ask(panel, f"{question}&{urlencode({'address': f'http://example.org/?{question}'})}")
    assert any(filling.values()) or panel == "tour" or filling[f"{panel}-problem.children"] == ""


def test_a_drag_gets_what_the_callbacks_would_give(client, ask):
    question = f"{WU}&view=0.8,1.3,0.8,1.3&orbit=1.05,1.05&size=500,400"
    live = client.post("/ui/live", data=dict.fromkeys(("portrait", "story", "table"), question)).json
    for panel, output in (("table", "findings"), ("story", "summary"), ("portrait", "portrait-legend")):
        assert live[f"{output}.children"] == ask(panel, question)[f"{output}.children"]
    assert client.post("/ui/live", data={"plane": question}).status_code == 400


def test_a_fault_is_owned_up_to_and_leaves_the_last_answer(client, monkeypatch):
    monkeypatch.setattr(dynamics, "compute_portrait", lambda *_, **__: 1 / 0)
    filling = client.post("/ui/live", data={"table": WU}, headers={"Cache-Control": "no-cache"}).json
    assert list(filling) == ["table-problem.children"]
    assert "its fault, not yours" in filling["table-problem.children"]


@pytest.mark.parametrize(
    ("query", "offers"),
    [
        (f"{WU}&view=0.8,1.3,0.8,1.3", []),
        (f"{WU}&view=0,30,0,30", ["Show the unstable cycle", "Show E₃ and E₄ apart"]),
        (f"{WU}&view=2,3,2,3", ["Show the unstable cycle", "Show all the equilibria"]),
        ("eq=x'=1e6-x;y'=-y&view=-1,1,-1,1&search=all", ["Show the stable node"]),
    ],
)
def test_one_click_shows_what_the_sentence_names(ask, query, offers):
    def offered(question):
        return links_in(ask("story", f"{question}&size=500,400")["story-offers.children"])

    assert list(offered(query)) == offers
    for words, keys in offered(query).items():
        assert words not in offered(f"{query}&{urlencode(keys)}")


@pytest.mark.parametrize(
    ("address", "warns"),
    [("127.0.0.1:8050", True), ("localhost", True), ("[::1]:80", True), ("0.0.0.0", True), ("192.0.2.7:8050", False)],
)
def test_a_qr_code_says_when_no_phone_can_open_it(ask, address, warns):
    filling = ask("share", {"model": "linear", "address": f"http://{address}/?model=linear"})
    assert ("--host 0.0.0.0" in text_of(filling["qr.children"])) == warns
    assert filling["qr.children"][-1]["props"]["src"].startswith("data:image/svg+xml")


def test_a_planes_warning_is_the_planes_and_not_the_portraits(ask):
    link = opened(Job({"eq": "x' = y; y' = a + b y + x^2 + x^2 y; a = -1; b = 0.3", "window": "-1,1,-1,1"})).pairs
    assert "is degenerate" in text_of(ask("plane", link)["plane-notes.children"])
    assert "is degenerate" not in text_of(ask("story", link)["portrait-notes.children"])


def test_plot_text_is_neither_markup_nor_tex():
    assert inert("<a href='x'>$1$") == "&lt;a href='x'&gt;&#36;1&#36;"


WITH_EXAMPLE = """
import sys
import components.panels.tabs
components.panels.tabs.__path__.append(sys.argv[1])
from benchmarks.callbacks import ROUTE, callback_request
from components.application import create_app
from components.job import Job
from components.page.opening import opened
client = create_app().server.test_client()
request = callback_request(client.get("/_dash-dependencies").json, {"traces-question.data": "model=linear"})
print(opened(Job("model=linear&tab=traces")).problems, "Traces" in client.get("/_dash-layout").text)
print(client.post(ROUTE, json=request).json["response"]["trace-list"]["children"][0]["props"]["children"])
"""


def test_the_manuals_new_panel_is_one_file(tmp_path):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "traces.py").write_text(textwrap.dedent(example), "utf-8")
    printed = subprocess.check_output([sys.executable, "-c", WITH_EXAMPLE, tmp_path], cwd=ROOT, text=True)
    assert printed.splitlines() == ["[] True", "stable focus: trace -0.5"]


def test_of_very_many_sliders_the_first_and_the_diagrams_are_shown_until_all_are_asked_for(ask):
    question = {"eq": f"x' = y; y' = {' + '.join(f'a{number} x' for number in range(60))}", "plane": "a1,a59"}
    *rows, more = ask("sliders", question)["slider-rows.children"]
    assert [row["props"]["data-parameter"] for row in rows][-2:] == ["a39", "a59"]
    assert len(ask("sliders", question | links_in(more)["Show all 60 parameters"])["slider-rows.children"]) == 60
