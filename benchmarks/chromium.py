"""A headless Chromium, for the drag benchmark and the browser tests."""

import shutil

from playwright.sync_api import Browser, Page, Playwright

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
IS_SETTLED = """async () => {
  const link = await import(document.querySelector("link[href$='/link.js']").href);
  const isIdle = () => {
    const busy = [...document.querySelectorAll("[aria-busy=true], [data-showing=canvas], .progress:not(:empty)")];
    const isWaiting = link.isMoving() || document.querySelector("._dash-loading-callback");
    return document.querySelector("#page[class]") && !isWaiting && !busy.some((one) => one.getClientRects().length);
  };
  // One callback leads to the next within a frame or two.
  for (let frames = 0; frames < 4; frames++, await new Promise(requestAnimationFrame)) if (!isIdle()) return false;
  return true;
}"""


def executable() -> str | None:
    """The one on PATH. With None, Playwright takes its own."""
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=executable(), args=FLAGS)


def settle(page: Page) -> None:
    """Waits until no plot has a request pending, and plotly has drawn each."""
    # Polled from outside, as the page's security policy forbids the eval that wait_for_function needs.
    for _ in range(1200):
        if page.evaluate(IS_SETTLED):
            return
        page.wait_for_timeout(50)
    raise TimeoutError("The page was still busy after a minute.")
