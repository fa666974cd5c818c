// During a drag, plain elements stand in for a panel's components. Setting one property through Dash takes as long as
// several repaints, since every component on the page is asked whether that concerns it.

import { byId, setProps } from "./dom.js";

/** @typedef {{ namespace: string, type: string, props: Record<string, any> }} Component */
/** @typedef {Component | string | number | null | (Component | string | number | null)[]} Children */

/** @type {Record<string, string>} */
const ATTRIBUTES = { className: "class" };

/** Whether all of it is plain HTML that no callback listens to. @param {Children} children @returns {boolean} */
function isPlain(children) {
  if (Array.isArray(children)) return children.every(isPlain);
  if (children === null || typeof children !== "object") return true;
  const { namespace, props } = children;
  return namespace === "dash_html_components" && !props.id && isPlain(props.children ?? null);
}

/** Texts become text nodes, and are never read as markup. @param {Children} children @returns {Node[]} */
function nodesOf(children) {
  if (Array.isArray(children)) return children.flatMap(nodesOf);
  if (children === null || children === "") return [];
  if (typeof children !== "object") return [new Text(String(children))];
  const element = document.createElement(children.type);
  const { children: inner = null, style = {}, ...attributes } = children.props;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== false) element.setAttribute(ATTRIBUTES[name] ?? name, value);
  }
  for (const [name, value] of Object.entries(style)) {
    const dashed = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    element.style.setProperty(dashed, value);
  }
  element.append(...nodesOf(inner));
  return [element];
}

/** Changes only what differs, since a new node has the browser match the page's styles afresh.
 * @param {Element} element @param {Node[]} nodes */
function update(element, nodes) {
  const before = [...element.childNodes];
  if (before.length !== nodes.length) return element.replaceChildren(...nodes);
  nodes.forEach((node, place) => {
    const old = before[place];
    if (old.isEqualNode(node)) return;
    if (old instanceof Text && node instanceof Text) old.data = node.data;
    else if (old instanceof Element && node instanceof Element && isAlike(old, node)) {
      for (const { name, value } of node.attributes) {
        if (old.getAttribute(name) !== value) old.setAttribute(name, value);
      }
      update(old, [...node.childNodes]);
    } else old.replaceWith(node);
  });
}

/** The security policy lets no script set a style as an attribute. @param {Element} old @param {Element} fresh */
const isAlike = (old, fresh) =>
  old.tagName === fresh.tagName &&
  String(old.getAttributeNames()) === String(fresh.getAttributeNames()) &&
  old.getAttribute("style") === fresh.getAttribute("style");

export class StandIns {
  /** For each element, React's own nodes and what is shown in their place.
   * @type {Map<string, { own: Node[], children: Children }>} */
  #replaced = new Map();

  /** @param {string} id @param {Children} children */
  show(id, children) {
    const [element, nodes] = [byId(id), isPlain(children) ? nodesOf(children) : null];
    const earlier = this.#replaced.get(id);
    if (nodes && !nodes.length && !element.firstChild) return;
    this.#replaced.set(id, { own: earlier?.own ?? [...element.childNodes], children });
    if (!nodes) this.#giveBack(id);
    else if (earlier) update(element, nodes);
    else element.replaceChildren(...nodes);
  }

  /** Dash takes over, with what was last shown. */
  retire() {
    [...this.#replaced.keys()].forEach((id) => this.#giveBack(id));
  }

  /** @param {string} id */
  #giveBack(id) {
    const { own, children } = /** @type {{ own: Node[], children: Children }} */ (this.#replaced.get(id));
    this.#replaced.delete(id);
    byId(id).replaceChildren(...own);
    setProps(id, { children });
  }
}
