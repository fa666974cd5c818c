"""Repaints of the portrait a second while a slider or the dot is dragged, in headless Chromium."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Page, sync_playwright

from benchmarks.chromium import launch, settle
from benchmarks.measure import Figure
from benchmarks.server import running_server

SECONDS = 4.0
SCREEN = {"width": 1366, "height": 768}
WU = "model=fear-saturating&p.q=19.972&p.s=3.92&view=0.8,1.3,0.8,1.3&orbit=1.05,1.05"


@dataclass(frozen=True)
class Drag:
    name: str
    query: str
    handle: str  # a CSS selector
    parameter: str
    reach: float  # pixels to each side


# Each keeps a cycle in the portrait for most of the way, and has the plane on screen.
DRAGS = (
    Drag("slider q", f"{WU}&slider.q=19.966,19.978", "[data-parameter=q] [role=slider]", "q", 90),
    Drag("the dot", f"{WU}&plane=q,s&window=19.96,19.984,3.9,3.94", "#dot", "q", 90),
    Drag(
        "slider k, which redraws the plane",
        f"{WU}&slider.k=0.16627,0.16707",
        "[data-parameter=k] [role=slider]",
        "k",
        90,
    ),
)


def repaints_per_second(page: Page, url: str, drag: Drag) -> float:
    page.goto(f"{url}?{drag.query}")
    settle(page)
    page.wait_for_timeout(2000)  # the browser goes on compiling scripts for a while after a first load
    box = page.locator(drag.handle).bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate("performance.clearMarks()")
    began = time.perf_counter()
    while (elapsed := time.perf_counter() - began) < SECONDS:
        # There and back at one speed: a pointer that lingers gives no new values to paint.
        page.mouse.move(x + drag.reach * math.asin(math.sin(2 * math.pi * elapsed / SECONDS)) * 2 / math.pi, y)
    count = page.evaluate("performance.getEntriesByName('portrait-painted').length")
    elapsed = time.perf_counter() - began
    page.mouse.up()
    settle(page)
    painted = page.evaluate("performance.getEntriesByName('portrait-painted').at(-1).detail")
    if faults := page.locator(".problem:visible, .warning:visible").all_inner_texts():
        raise AssertionError(f"The drag ended on a fault: {faults}")
    if painted[drag.parameter] != float(parse_qs(urlsplit(page.url).query)[f"p.{drag.parameter}"][0]):
        raise AssertionError(f"The portrait did not end on the last value of {drag.parameter}.")
    return count / elapsed


def run() -> Iterator[Figure]:
    with running_server() as server, sync_playwright() as playwright, launch(playwright) as browser:
        for drag in DRAGS:
            # With no-cache, a value that the drag passes twice is computed twice.
            options: dict[str, Any] = {"viewport": SCREEN, "extra_http_headers": {"Cache-Control": "no-cache"}}
            with browser.new_context(**options) as context:
                rate = repaints_per_second(context.new_page(), server.url, drag)
            yield Figure(f"Dragging {drag.name}", rate, "repaints/s", at_least=30)
