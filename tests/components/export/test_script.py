import pytest

from components.command.main import main
from components.export.figures import FIGURES
from components.export.script import python_script
from components.job import Job
from components.page.opening import opened
from components.page.plane_view import plane_view
from components.serialize import to_json

AWKWARD = "x' = y  # \"\"\" ''' \\ \nraise = 2\ny' = a - x^2 - y/raise"
WU = "model=fear-saturating&p.q=4993/250&p.s=3.92&orbit=1.05,1.05&time=9&plane=q,s&bt=20,4"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(job, **options):
        names = {}
        exec(python_script(job, options), names)
        return names

    return run


@pytest.mark.parametrize("coords", ["parameters", "mu"])
def test_the_script_computes_what_the_page_shows(run, capsys, coords):
    job = Job(f"{WU}&coords={coords}")
    names = run(job)
    assert to_json(names["portrait"]) == to_json(job.portrait())
    assert to_json(names["diagram"]) == to_json(plane_view(job).diagram)
    assert "unstable cycle of period" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keys", "figures"),
    [
        ("coords=mu&atlas=1&show=basins", ["portrait", "series", "atlas"]),
        ("coords=offsets&hide=field,approximations", ["portrait", "plane"]),
        ("shear=19.5,20.1,-26.2,-25.8,1.5&log.portrait=xy", ["portrait", "plane"]),
        ("diagram=branches&vary=q&range=19,21&log.branches=xy&measure=y", ["branches"]),
    ],
)
def test_the_page_the_script_and_the_command_draw_the_same_figure(run, tmp_path, keys, figures):
    Job(f"{WU}&p.q=19&p.k=0.16666666666666666").diagram()  # the cache then holds it for another dot and other words
    job = Job(opened(Job(f"{WU}&{keys}")).pairs)
    run(job, width=120.0, legend=False)
    for figure in figures:
        assert main(["figure", figure, f"{WU}&{keys}", "-o", "command.pdf", "--width", "120", "--no-legend"]) == 0
        FIGURES[figure](job).save("page.pdf", width=120.0, legend=False)
        assert (
            (tmp_path / "page.pdf").read_bytes()
            == (tmp_path / f"{figure}.pdf").read_bytes()
            == (tmp_path / "command.pdf").read_bytes()
        )


def test_typed_text_stays_text(run):
    job = Job({"eq": AWKWARD, "quadrant": "1", "view": "0,2,0,2", "vary": "a", "range": "0.5,2", "p.a": "1"})
    names = run(job)
    assert (names["model"].source, names["model"].quadrant) == (AWKWARD, True)
    assert to_json(names["diagram"]) == to_json(job.branches())
