import io
import json
import socket

import pytest

from components.command.main import main

FILE = "# à la XPPAUT\r\nX'=A-x\r\ny'=-Y\r\n"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(arguments)
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else (status, printed.out, printed.err)

    return run


def places(answer):
    return [(equilibrium["x"], equilibrium["y"]) for equilibrium in answer["equilibria"]]


@pytest.mark.parametrize(
    "arguments",
    [
        ("brusselator", "p.a=2", "b=1"),
        ("https://example.org/separatrix/?model=brusselator&p.a=2&p.b=7&utm_source=x", "p.b=1"),
        ("model=brusselator&p.a=2&p.b=1",),
        ("x' = 2 - x; y' = k - y", "k=1/2", "view=0,3,0,3"),
    ],
)
def test_sources_and_keys(run, arguments):
    assert places(run("portrait", *arguments)) == [pytest.approx((2, 0.5))]


def test_file_in_utf_16(run, tmp_path):
    (tmp_path / "model.ODE").write_bytes(FILE.encode("utf-16"))
    assert places(run("portrait", str(tmp_path / "model.ODE"), "p.a=3", "view=0,4,-1,1")) == [pytest.approx((3, 0))]


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("ẋ = 1 − x; ẏ = −y".encode())))
    assert places(run("portrait", "-", "view=0,4,-1,1")) == [pytest.approx((1, 0))]


def test_branches_and_diagram(run):
    (hopf,) = run("branches", "brusselator", "vary=b", "range=1,3")["points"]
    assert (hopf["kind"], hopf["p"]) == ("H", [pytest.approx(2)])
    assert {curve["kind"] for curve in run("diagram", "brusselator")["curves"]} == {"H"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("missing.ode",), "missing.ode"), ((".",), "Cannot read"), (("linear", "z=1"), "“z”"), (("linear", "a"), "key=")],
)
def test_bad_input_gets_a_message_and_no_json(run, arguments, words):
    status, out, err = run("portrait", *arguments)
    assert (status, out) == (2, "") and words in err


def test_taken_port_is_reported(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = run("--port", str(taken.getsockname()[1]))
    assert status == 1 and "--port" in err


@pytest.mark.parametrize("arguments", [("--port", "99999"), ("--workers", "0"), ("--prefix", "/a b/")])
def test_bad_option_is_refused(arguments, capsys):
    with pytest.raises(SystemExit):
        main(arguments)
    assert f"{arguments[0]}: expected" in capsys.readouterr().err


def test_a_figure_is_drawn_into_a_file(tmp_path):
    assert (
        main(["figure", "plane", "brusselator", "b=3", "log.plane=x", "-o", str(tmp_path / "plane.SVG"), "--no-legend"])
        == 0
    )
    picture = (tmp_path / "plane.SVG").read_text("utf-8")
    assert "$b$\xa0=\xa03" in picture and "Hopf" not in picture


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("portrait", "linear", "-o", "a.gif"), "svg, png, pdf"),
        (("portrait", "linear", "-o", "no/such/folder.png"), "Cannot write"),
        (("portrait", "x' = (y", "-o", "a.png"), "separatrix: Line 1"),
        (("plane", "x' = -x; y' = -a y", "-o", "a.png"), "too few parameters"),
        (("atlas", "linear", "-o", "a.png", "--width", "84"), "from 110"),
    ],
)
def test_a_figure_that_cannot_be_drawn_gets_a_message_and_no_file(run, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    status, _, err = run("figure", *arguments)
    assert (status, list(tmp_path.iterdir())) == (2, []) and words in err


def test_a_figure_with_no_title_still_gives_its_warnings(tmp_path, capsys):
    degenerate = "x' = y; y' = a + b y + x^2 + x^2 y; a = -1; b = 0.3"
    assert (
        main(["figure", "plane", degenerate, "window=-1,1,-1,1", "-o", str(tmp_path / "plane.svg"), "--no-title"]) == 0
    )
    assert "Warning: The BT point" in capsys.readouterr().err
    assert "Warning" not in (tmp_path / "plane.svg").read_text("utf-8")
