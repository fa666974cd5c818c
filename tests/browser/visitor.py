"""What the tests do on the page, in a user's terms."""

from urllib.parse import parse_qs, urlsplit

from benchmarks.chromium import settle

WU = "model=fear-saturating&p.q=19.972&p.s=3.92&view=0.8,1.3,0.8,1.3&plane=q,s&window=16.5,20.5,2,6"
# The portrait alone, for tests that need no diagram.
PORTRAIT = f"{WU}&embed=portrait,summary,sliders,layers,results"
IN_PLOT = """async ([name, body, argument]) => {
  const { plots } = await import(document.querySelector("link[href$='plots/plot.js']").href);
  const plot = plots[name], corner = plot.surface.getBoundingClientRect();
  if (body === "box") return plot.axes.box;
  return [corner.left + plot.axes.pixelX(argument[0]), corner.top + plot.axes.pixelY(argument[1])];
}"""


class Visitor:
    def __init__(self, page, url):
        self.page, self.url, self.faults = page, url, []
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", self._hear)
        page.on("request", self._watch)

    def _hear(self, message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.faults.append(message.text)

    def _watch(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.faults.append(f"A request left the app: {request.url}")

    def start_afresh(self):
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.emulate_media(reduced_motion="null")
        self.faults.clear()

    def open(self, query):
        self.page.goto(query if query.startswith("http") else f"{self.url}?{query}")
        return self.wait()

    def wait(self):
        self.page.wait_for_timeout(60)
        settle(self.page)
        return self

    @property
    def keys(self):
        address = urlsplit(self.page.url)
        return parse_qs(address.query or address.fragment)

    def numbers(self, key):
        return [float(text) for text in self.keys[key][-1].split(",")]

    def value(self, name):
        return self.numbers(f"p.{name}")[0]

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()
        return self.wait()

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        with self.page.expect_response("**/ui/check"):
            box.press("Enter")
        return self.wait()

    def box(self, plot):
        return self.page.evaluate(IN_PLOT, [plot, "box", None])

    def pixel(self, plot, x, y):
        return self.page.evaluate(IN_PLOT, [plot, "pixel", [x, y]])

    def centre(self, selector):
        box = self.page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(self, plot, x, y):
        self.page.mouse.click(*self.pixel(plot, x, y))
        return self.wait()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=8)
        self.page.mouse.up()
        return self.wait()

    def slide(self, name, share):
        """Drags a slider to a share of its length."""
        selector = f"[data-parameter={name}] [type=range]"
        box = self.page.locator(selector).bounding_box()
        x, y = self.centre(selector)
        return self.drag((x, y), (box["x"] + share * box["width"], y))

    def traces(self, plot):
        """What plotly has drawn, by name, on axes from 0 to 1."""
        data = self.page.evaluate("id => document.querySelector(id).data", f"#{plot}-graph .js-plotly-plot")
        return {trace["name"]: trace for trace in data}

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name, exact=True).click()
        return download.value.path().read_bytes()
