import pytest

from components.export.script import python_script
from components.job import Job
from components.plane_view import plane_view
from components.serialize import to_json

AWKWARD = "x' = y  # \"\"\" ''' \\ \nraise = 2\ny' = a - x^2 - y/raise"


def run(job):
    names = {}
    exec(python_script(job), names)
    return names


@pytest.mark.parametrize("coords", ["parameters", "mu"])
def test_the_script_computes_what_the_page_shows(capsys, coords):
    job = Job(f"model=fear-saturating&p.q=4993/250&p.s=3.92&orbit=1.05,1.05&time=9&plane=q,s&coords={coords}&bt=20,4")
    names = run(job)
    assert to_json(names["portrait"]) == to_json(job.portrait())
    assert to_json(names["diagram"]) == to_json(plane_view(job).diagram)
    assert "unstable cycle of period" in capsys.readouterr().out


def test_typed_text_stays_text():
    job = Job({"eq": AWKWARD, "quadrant": "1", "view": "0,2,0,2", "vary": "a", "range": "0.5,2", "p.a": "1"})
    names = run(job)
    assert (names["model"].source, names["model"].quadrant) == (AWKWARD, True)
    assert to_json(names["diagram"]) == to_json(job.branches())
