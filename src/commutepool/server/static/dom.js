// Builds elements. A string always becomes a text node, never markup.

export const el = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/** Replaces an element's content. The keyboard's focus stays on the control of the same id. */
export function redraw(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  element.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

export const heading = (title, lead) =>
  el("header", { class: "heading" }, el("h1", { tabindex: -1 }, title), lead && el("p", {}, lead));

export const card = (title, ...children) => el("section", { class: "card" }, title && el("h2", {}, title), children);

export const notice = (kind, ...children) =>
  el("div", { class: `notice ${kind}`, role: kind === "error" ? "alert" : "note" }, children);

export const button = (text, onclick, attributes) => el("button", { type: "button", onclick, ...attributes }, text);

/** A table that scrolls by itself, also by keyboard. */
export const scrollingTable = (label, head, rows) =>
  el("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": label },
    el("table", {},
      el("thead", {}, el("tr", {}, head.map((title) => el("th", { scope: "col" }, title)))),
      el("tbody", {}, rows)));

/** `choices` holds pairs of a value and its text. */
export const select = (attributes, choices, chosen, choose) =>
  el("select", { ...attributes, onchange: (event) => choose(event.target.value) },
    choices.map(([value, text]) => el("option", { value, selected: value === chosen }, text)));
