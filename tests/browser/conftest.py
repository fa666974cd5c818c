"""The real server, under a path prefix, and a real Chromium."""

import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.chromium import launch
from benchmarks.server import running_server
from tests.browser.visitor import Visitor

# These tests do not judge speed.
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error as error:
            if os.environ.get("CI") == "true":
                raise
            pytest.skip(f"No Chromium: {error}")
        with chromium:
            yield chromium


@pytest.fixture(scope="session")
def url():
    with running_server("--workers", "1", "--prefix", "/course/separatrix/") as server:
        yield server.url


@pytest.fixture(scope="session")
def regular(browser, url):
    """One tab serves most tests, since it keeps the libraries compiled. The page stores nothing between visits.

    It is tall enough for the tables to be open.
    """
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        yield Visitor(context.new_page(), url)


@pytest.fixture
def visit(browser, regular, url):
    """Opens a link. Every visit fails on a script error, a breach of the security policy or a request elsewhere."""
    visitors = []
    with ExitStack() as stack:

        def open_link(query="", **device):
            if device or regular in visitors:
                context = stack.enter_context(browser.new_context(**device)) if device else regular.page.context
                visitors.append(Visitor(stack.enter_context(context.new_page()), url))
            else:
                regular.start_afresh()
                visitors.append(regular)
            return visitors[-1].open(query)

        yield open_link
    assert [fault for visitor in visitors for fault in visitor.faults] == []
