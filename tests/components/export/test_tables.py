import csv
import io
import math

import pytest

from components.export.tables import TABLES, csv_text
from components.job import Job

HOPF = {"eq": "u' = a u - w v - u (u^2 + v^2); v' = w u + a v - v (u^2 + v^2); a = 1; w = 2", "view": "-2,2,-2,2"}


def table(name, **keys):
    return list(csv.DictReader(io.StringIO(csv_text(TABLES[name](Job(HOPF | keys))))))


def test_an_orbit_runs_from_its_past_to_its_end():
    rows = table("orbits", orbit="0.5,0", time="3")
    times = [float(row["t"]) for row in rows]
    assert times == sorted(set(times))
    assert times[0] < 0 < times[-1] == 3
    assert math.hypot(float(rows[-1]["u"]), float(rows[-1]["v"])) == pytest.approx((1 + 3 * math.exp(-6)) ** -0.5)


def test_equilibria_and_cycles():
    (focus,) = table("equilibria")
    assert (focus["kind"], float(focus["re1"]), abs(float(focus["im1"]))) == ("unstable focus", 1, pytest.approx(2))
    for row in table("cycles"):
        assert (float(row["period"]), math.hypot(float(row["u"]), float(row["v"]))) == pytest.approx((math.pi, 1))


def test_curves_and_branches():
    hopf = [float(row["a"]) for row in table("curves", plane="a,w", window="-1,1,1,3") if row["kind"] == "H"]
    assert max(map(abs, hopf)) < 1e-10
    cycles = [row for row in table("branches", vary="a", range="-1,1") if row["kind"] == "cycle"]
    assert max(abs(float(row["u_max"]) ** 2 - float(row["a"])) for row in cycles) < 1e-2


def test_a_spreadsheet_runs_no_cell():
    assert csv_text(iter([("=1+1", "@x", -1.5, math.nan)])) == "'=1+1,'@x,-1.5,\r\n"


@pytest.mark.parametrize(
    ("id", "mu"), [("fear-effort", "mu"), ("beddington-deangelis", "mu"), ("bogdanov-takens", "normal_mu")]
)
def test_the_mu_table_holds_both_coordinates_and_a_definition_that_gives_them(id, mu):
    job = Job({"model": id, "coords": "mu"})
    rows = list(csv.DictReader(io.StringIO(csv_text(TABLES["curves"](job)))))
    assert [row["definition"][: len(mu) + 1] for row in rows if row["definition"]] == [f"{mu}1", f"{mu}2"]
    for row in rows[::7]:
        names = {name.replace("lambda", "lam"): float(row[name]) for name in job.model.plane}
        exec(f"{rows[1]['definition']}\n{rows[0]['definition']}".replace("lambda", "lam"), names)
        assert [names[f"{mu}1"], names[f"{mu}2"]] == pytest.approx(
            [float(row[f"{mu}1"]), float(row[f"{mu}2"])], abs=1e-9
        )
