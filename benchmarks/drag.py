"""Repaints of the portrait a second while a slider or the dot is dragged, in headless Chromium."""

import asyncio
import math
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs, urlsplit

from playwright.async_api import Page, async_playwright

from benchmarks.chromium import FLAGS, IS_SETTLED, executable
from benchmarks.measure import Figure
from benchmarks.server import running_server

MOVES, MOVES_A_SECOND = 240, 60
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


async def _settle(page: Page) -> None:
    async with asyncio.timeout(60):
        while not await page.evaluate(IS_SETTLED):
            await asyncio.sleep(0.05)


async def _move_to_and_fro(page: Page, x: float, y: float, reach: float) -> float:
    """As a mouse does, which waits for no page. It keeps one speed, since a pause gives no new values to paint."""
    mouse, began, moves = await page.context.new_cdp_session(page), time.perf_counter(), []
    for number in range(1, MOVES + 1):
        shift = reach * math.asin(math.sin(2 * math.pi * number / MOVES)) * 2 / math.pi
        event = {"type": "mouseMoved", "x": x + shift, "y": y, "button": "left", "buttons": 1}
        moves.append(asyncio.create_task(mouse.send("Input.dispatchMouseEvent", event)))
        await asyncio.sleep(max(0.0, began + number / MOVES_A_SECOND - time.perf_counter()))
    await asyncio.gather(*moves)
    return time.perf_counter() - began


async def repaints_per_second(page: Page, url: str, drag: Drag) -> float:
    await page.goto(f"{url}?{drag.query}")
    await _settle(page)
    await asyncio.sleep(2)  # the browser goes on compiling scripts for a while after a first load
    box = await page.locator(drag.handle).bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.evaluate("performance.clearMarks()")
    seconds = await _move_to_and_fro(page, x, y, drag.reach)
    count = await page.evaluate("performance.getEntriesByName('portrait-painted').length")
    await page.mouse.up()
    await _settle(page)
    painted = await page.evaluate("performance.getEntriesByName('portrait-painted').at(-1).detail")
    if faults := await page.locator(".problem:visible, .warning:visible").all_inner_texts():
        raise AssertionError(f"The drag ended on a fault: {faults}")
    if painted[drag.parameter] != float(parse_qs(urlsplit(page.url).query)[f"p.{drag.parameter}"][0]):
        raise AssertionError(f"The portrait did not end on the last value of {drag.parameter}.")
    return count / seconds


async def _median_rate(url: str, drag: Drag, headers: dict[str, str]) -> float:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=executable(), args=FLAGS)
        options: dict[str, Any] = {"viewport": SCREEN, "extra_http_headers": headers}
        page = await browser.new_page(**options)
        return statistics.median([await repaints_per_second(page, url, drag) for _ in range(3)])


def run() -> Iterator[Figure]:
    with running_server() as server:
        for drag in DRAGS:
            for caches, headers in (("on", {}), ("off", {"Cache-Control": "no-cache"})):
                rate = asyncio.run(_median_rate(server.url, drag, headers))
                yield Figure(
                    f"Dragging {drag.name}, with the server's caches {caches}", rate, "repaints/s", at_least=30
                )
