// Small helpers for the document.

export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const isVisible = (element) => element.getClientRects().length > 0;

/** Listens on the document, so that it also serves elements that arrive later. */
export function on(type, selector, handler) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handler(target, event);
  });
}

/** Runs when an element with this `data-action` is clicked, and not one with an action of its own inside it. */
export const action = (name, handler) =>
  on("click", "[data-action]", (target) => target.dataset.action === name && handler(target));

/** Strings among the children become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Even setting what is there already can make the browser lay the page out again. */
export function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (target.getAttribute(name) !== String(value)) target.setAttribute(name, value);
  }
}

export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

const filledWith = new WeakMap();

/** Shows HTML from the server's templates, which escape users' text. Open rows and the focus are kept. */
export function fill(target, html) {
  if (filledWith.get(target) === html) return;
  filledWith.set(target, html);
  const focused = target.contains(document.activeElement) && document.activeElement.id;
  const chosen = all("select[id]", target).map((select) => [select.id, select.value]);
  target.innerHTML = html;
  for (const [id, value] of chosen) {
    if ([...(byId(id)?.options ?? [])].some((option) => option.value === value)) byId(id).value = value;
  }
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export const fillAll = (parts) => Object.entries(parts).forEach(([id, html]) => fill(byId(id), html));

/** Shrinks each formula that is wider than its place, as far as stays readable. The rest is scrolled to. */
export function fitFormulas(target) {
  const lines = all("p", target).filter((line) => line.firstElementChild);
  for (const line of lines) line.style.fontSize = "";
  const shares = lines.map((line) => target.clientWidth / (line.scrollWidth + 2));
  lines.forEach((line, place) => {
    if (line.scrollWidth > target.clientWidth) line.style.fontSize = `${Math.max(0.7, shares[place])}em`;
  });
}

export function download(name, blobOrUrl) {
  const href = typeof blobOrUrl === "string" ? blobOrUrl : URL.createObjectURL(blobOrUrl);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function debounced(milliseconds, run) {
  let timer;
  return (...args) => {
    clearTimeout(timer);
    timer = setTimeout(run, milliseconds, ...args);
  };
}

/** Runs at most once in each interval, and always with the last arguments in the end. */
export function throttled(milliseconds, run) {
  let timer;
  let lastRun = -Infinity;
  return (...args) => {
    clearTimeout(timer);
    const go = () => {
      lastRun = performance.now();
      run(...args);
    };
    const wait = lastRun + milliseconds() - performance.now();
    if (wait > 0) timer = setTimeout(go, wait);
    else go();
  };
}

export async function whileBusy(control, work) {
  control.setAttribute("aria-busy", true);
  try {
    return await work;
  } finally {
    control.setAttribute("aria-busy", false);
  }
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
export const nextFrame = () => new Promise(requestAnimationFrame);
