"""A start at which one kernel of the diagrams is missing. The test holds its lock, so compiling waits for the test."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.server import starting_server
from dynamics.compiling.place import cache_directory

fcntl = pytest.importorskip("fcntl")


def test_the_page_shows_progress_and_the_portrait_first(browser, url, tmp_path):
    cache = shutil.copytree(cache_directory(), tmp_path / "cache")  # which the server at `url` has filled
    missing = list(cache.glob("*/densified-*.kernel"))
    locks = [path.with_suffix(".lock").open("ab") for path in missing]
    for path, lock in zip(missing, locks, strict=True):
        path.unlink()
        fcntl.flock(lock, fcntl.LOCK_EX)
    with starting_server(cache=cache) as server, browser.new_context() as context:
        client, page = server.client(), context.new_page()
        assert b"Compiling" in client.get("").body
        page.goto(f"{server.url}?model=bogdanov-takens&tab=table")
        expect(page.locator("#findings")).to_contain_text("saddle")
        expect(page.locator("#starting")).to_contain_text("Compiling")
        refusal = client.get("api/diagram?model=bogdanov-takens")
        assert (refusal.status, refusal.headers["Retry-After"]) == (503, "1")
        assert "Compiling" in json.loads(refusal.body)["error"]
        assert client.get("healthz").status == 503
        for lock in locks:
            lock.close()
        expect(page.locator("#plane-legend")).to_contain_text("Hopf")
        expect(page.locator("#starting")).to_be_empty()
        expect(page.locator("#connection")).to_be_empty()
        assert client.get("healthz").status == 200
