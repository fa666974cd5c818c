"""Takes the manual's screenshot: `make screenshot`."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.chromium import launch, settle
from benchmarks.server import running_server

if __name__ == "__main__":
    with running_server() as server, sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768}, color_scheme="light")
        page.goto(server.url)
        settle(page)
        page.screenshot(path=Path(__file__).with_suffix(".png"))
