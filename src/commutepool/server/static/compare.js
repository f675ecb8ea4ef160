// Step 5: two plans side by side, and the ways to make the next one.

import { json } from "./api.js";
import { card, el, heading, redraw, select } from "./dom.js";
import { movedPickups } from "./results.js";
import { describeSettings } from "./rule-fields.js";
import { number, when, withUnit } from "./words.js";

export async function compareView({ plan }) {
  const others = (await json("api/plans")).filter((other) => other.state === "done" && other.id !== plan.id).reverse();
  const table = el("div");
  const show = (id) => redraw(table, sideBySide(others.find((other) => other.id === id), plan));
  const first = others.find((other) => other.id === plan.copy_of) ?? others[0];
  if (first) show(first.id);
  const way = (href, title, text, action) =>
    card(title, el("p", {}, text), el("a", { class: "button", href }, action));
  return [
    heading("Compare, or plan again", first ? null : `Make a second plan from "${plan.name}", and both are shown here side by side.`),
    first && card(null,
      el("label", { class: "row" }, "Compare with",
        select({ id: "other" }, others.map((other) => [other.id, `${other.name}, ${when(other.created)}`]), first.id, show)),
      table),
    await movedPickups(plan),
    el("div", { class: "halves" },
      way(`#/copy/${plan.id}/rules`, "What if…", "Start from this plan's roster and rules, change one thing, and see what it saves or costs.", "Copy and change"),
      way(`#/again/${plan.id}`, "The roster has changed", "Keep today's pickup times where they can stay, fit in the changes, and list whose pickup moves.", "Plan again")),
  ];
}

function sideBySide(left, right) {
  const rows = (title, before, after) => {
    const names = merged([...before.keys()], [...after.keys()]);
    return el("tbody", {},
      el("tr", { class: "part" }, el("th", { colspan: 3, scope: "colgroup" }, title)),
      names.length ? names.map((name) => row(name, before.get(name), after.get(name)))
        : el("tr", {}, el("td", { colspan: 3 }, "The files and the rules are the same.")));
  };
  const [before, after] = [left, right].map(describeSettings);
  for (const [name, { key }] of before) if (after.get(name)?.key === key) [before, after].forEach((side) => side.delete(name));
  const figures = (plan) => new Map(plan.figures.map((figure) => [figure.name, figure]));
  return el("table", { class: "side-by-side" },
    el("thead", {}, el("tr", {}, el("td"), [left, right].map((plan) => el("th", { scope: "col" }, el("a", { href: `#/results/${plan.id}` }, plan.name))))),
    rows("What differs", before, after),
    rows("Results", figures(left), figures(right)));
}

/** A name that only the second list has follows the one that it follows there. */
function merged(names, others) {
  others.forEach((name, index) => names.includes(name) || names.splice(names.indexOf(others[index - 1]) + 1, 0, name));
  return names;
}

const text = (cell) => cell?.text ?? (cell?.value == null ? "–" : withUnit(cell.value, cell.unit));

function row(name, before, after) {
  const change = before?.value != null && after?.value != null ? Number((after.value - before.value).toFixed(2)) : 0;
  const kind = { less: ["better", "worse"], more: ["worse", "better"] }[after?.better]?.[Number(change > 0)] ?? "";
  return el("tr", {},
    el("th", { scope: "row" }, name),
    el("td", {}, text(before)),
    el("td", {}, text(after), change !== 0 && [" ", el("span", { class: `badge ${kind}` }, `${change > 0 ? "+" : "−"}${number(Math.abs(change))}`)]));
}
