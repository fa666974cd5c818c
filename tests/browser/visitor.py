"""What the tests do on the page, in a user's terms."""

from urllib.parse import parse_qs, urlsplit

from benchmarks.chromium import settle

WU = "model=fear-saturating&p.q=19.972&p.s=3.92&view=0.8,1.3,0.8,1.3&plane=q,s&window=16.5,20.5,2,6"
# The portrait alone, for tests that need no diagram.
PORTRAIT = f"{WU}&embed=portrait,summary,sliders,layers,results"
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
OVERFLOW = "[document.documentElement.scrollWidth - innerWidth, document.documentElement.scrollHeight - innerHeight]"
IN_PLOT = """async ([name, body, argument]) => {
  const { plots } = await import(document.querySelector("link[href$='plots/plot.js']").href);
  const plot = plots[name], corner = plot.surface.getBoundingClientRect();
  if (body === "box") return plot.axes.box;
  const [x, y] = plot.axes.toPixel(argument);
  return [corner.left + x, corner.top + y];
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

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).locator("visible=true").first.click()
        return self.wait()

    def point_at(self, parameter):
        """Its row then shows its buttons."""
        self.page.locator(f"[data-parameter={parameter}] .name").hover()
        return self

    def open_layers(self):
        self.page.locator(".layers summary").click()
        return self

    def tick(self, name):
        return self.press(name, "checkbox")

    def choose(self, label, value):
        self.page.get_by_label(label, exact=True).locator("visible=true").first.select_option(value)
        return self.wait()

    def enter(self, label, text):
        """Types into a box, and does not wait for what follows."""
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        box.fill(text)
        box.press("Enter")

    def type(self, label, text):
        self.enter(label, text)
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
        box = self.page.locator(f"[data-parameter={name}] .dash-slider-root").bounding_box()
        x, y = self.centre(f"[data-parameter={name}] [role=slider]")
        return self.drag((x, y), (box["x"] + share * box["width"], y))

    def traces(self, plot):
        """What plotly has drawn, by name, on axes from 0 to 1."""
        graph = f"#{plot}-graph .js-plotly-plot"
        data, layout = self.page.evaluate(
            "id => (({ data, layout }) => [data, layout])(document.querySelector(id))", graph
        )
        for trace, axis in ((trace, axis) for trace in data for axis in "xy"):
            trace[axis] = [value and value / layout[f"{axis}axis"]["range"][1] for value in trace[axis]]
        return {trace["name"]: trace for trace in data}

    def span(self, plot, name):
        """The least and greatest of what is drawn under a name, across and then up."""
        trace = self.traces(plot)[name]
        return [choose(value for value in trace[axis] if value is not None) for axis in "xy" for choose in (min, max)]

    def callbacks(self, output, handle, **options):
        """Hands the requests for callbacks that have such an output to `handle`."""

        def sort(route):
            return handle(route) if output in route.request.post_data_json["output"] else route.fallback()

        self.page.route("**/_dash-update-component*", sort, **options)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name, exact=True).click()
        return download.value.path().read_bytes()
