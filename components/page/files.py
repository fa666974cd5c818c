"""Routes for text that comes and goes: the editor's reading, files to save, and the QR code."""

from typing import Any

import segno

from components.export.script import python_script
from components.export.tables import TABLES, csv_text
from components.job import Job
from components.page.fragments import render
from dynamics import InputError
from dynamics.model.xppaut.writer import write_xppaut


def reading_reply(job: Job) -> dict[str, Any]:
    model = job.model
    sliders = ", ".join(parameter.symbol for parameter in model.parameters[:30]) + ", …" * (len(model.parameters) > 30)
    return {
        "html": render("equations.html", model=model)["equations"],
        "notes": " ".join([f"Sliders: {sliders}." if sliders else "No parameters.", *model.warnings]),
        "variables": model.variables,
        "defaults": {parameter.name: parameter.default for parameter in model.parameters},
    }


def csv_reply(job: Job) -> dict[str, Any]:
    return {"text": csv_text(TABLES[job.choice("table", tuple(TABLES))](job))}


def ode_reply(job: Job) -> dict[str, Any]:
    start = job.orbits[-1] if job.orbits else None
    return {"text": write_xppaut(job.model, job.parameters, view=job.box("view"), start=start, time=job.time)}


def snippet_reply(job: Job) -> dict[str, Any]:
    return {"text": python_script(job)}


def qr_reply(job: Job) -> dict[str, Any]:
    try:
        code = segno.make_qr(job.text("link"), error="l")
    except segno.DataOverflowError:
        raise InputError("This link is too long for a QR code, whose limit is 2,953 bytes. Copy it instead.") from None
    return {"svg": code.svg_inline(omitsize=True, light="#fff", border=3)}
