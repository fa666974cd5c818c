import pytest

from dynamics.results.doubts import Doubtful, Place, Trouble
from dynamics.results.ledger import Ledger
from dynamics.results.sentences import Axis, doubts_of

AXES = (Axis("a", 1.0), Axis("b", 100.0))


def test_a_doubt_has_a_code_a_sentence_and_a_place():
    ledger = Ledger(6)
    ledger.at([0.25, 30]).report(Trouble.UNRESOLVED_ROOT, state=(1, 2))
    (doubt,) = doubts_of(ledger, AXES)
    assert (doubt.code, doubt.place) == ("unresolved-root", Place(1, 2, (0.25, 30)))
    assert doubt.message == "Whether there is an equilibrium at (1, 2) could not be decided at a = 0.25, b = 30."
    assert Doubtful(doubts=(doubt,)).warnings == (doubt.message,)


def test_one_place_gets_one_sentence():
    ledger = Ledger(6)
    ledger.report(Trouble.BRANCH_LOST, parameters=[0.5, 50.1], subject="cycles")
    ledger.report(Trouble.CURVE_LOST, parameters=[0.5, 50], subject="HL")
    ledger.report(Trouble.CURVE_LOST, parameters=[0.5001, 50.2], subject="LPC")
    ledger.report(Trouble.CURVE_LOST, parameters=[0.6, 50], subject="HL")
    first, second = doubts_of(ledger, AXES)
    assert "HL or LPC points" in first.message
    assert second.place.p == (0.6, 50)


def test_a_long_list_of_places_is_counted():
    ledger = Ledger(6)
    for number in range(30):
        ledger.report(Trouble.ORBIT_BUDGET, number=number, time=1.0)
    doubts = doubts_of(ledger)
    assert [doubt.code for doubt in doubts] == ["orbit-budget"] * 5
    assert "26 more" in doubts[-1].message


def test_a_settled_doubt_is_not_shown():
    ledger = Ledger(6)
    for value in (0.1, 0.9):
        ledger.at([value, 0]).report(Trouble.CURVE_NOT_STARTED, subject="H")
    ledger.settle([Trouble.CURVE_NOT_STARTED], lambda concern: concern.parameters[0] < 0.5)
    assert [doubt.place.p for doubt in doubts_of(ledger, AXES)] == [(0.9, 0)]


def test_a_draft_shares_the_time_limit_and_nothing_else():
    ledger = Ledger(-1)
    draft = ledger.draft()
    draft.report(Trouble.APERIODIC)
    assert doubts_of(ledger) == ()
    assert draft.out_of_time()
    assert [doubt.code for doubt in doubts_of(ledger)] == ["time-limit"]
    ledger.adopt(draft.concerns)
    assert [doubt.code for doubt in doubts_of(ledger)] == ["aperiodic", "time-limit"]


@pytest.mark.parametrize("text", ["{state}", "{0.__class__}", "100%"])
def test_a_users_text_is_never_a_format(text):
    ledger = Ledger(6)
    ledger.report(Trouble.READING, text=text)
    assert doubts_of(ledger)[0].message == text
