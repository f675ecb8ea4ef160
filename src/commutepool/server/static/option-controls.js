// The control for each kind of option. Each reads the draft, and writes to it.

import { el, select } from "./dom.js";
import { draft, setOption } from "./draft.js";
import { FIELDS } from "./rule-fields.js";
import { valueOf } from "./setup.js";

export const labeled = (id, label, control, hint) =>
  el("div", { class: "field" }, el("label", { for: id }, label), control, hint && el("p", { class: "hint", id: `${id}-hint` }, hint));

export const checkbox = (id, label, checked, change) =>
  el("label", { class: "check" }, el("input", { id, type: "checkbox", checked, onchange: (event) => change(event.target.checked) }), label);

/** `choices` holds a value, its title and a sentence for each. */
export const radioCards = (name, label, choices, chosen, choose) =>
  el("fieldset", {}, el("legend", {}, label), el("div", { class: "choices" }, choices.map(([value, title, text]) =>
    el("label", {},
      el("input", { id: `${name}-${value}`, type: "radio", name, checked: value === chosen, onchange: () => choose(value) }),
      el("span", {}, el("strong", {}, title), el("span", { class: "hint" }, text))))));

/** A list also offers the draft's own value, which a script may have set to something that it lacks. */
export function optionControl(name, moreChoices = []) {
  const { label, hint, unit, choices, isSwitch, min, step, empty, type } = FIELDS[name];
  const value = valueOf(draft.options, name) ?? "";
  const set = (given) => setOption(name, given);
  if (isSwitch) return el("div", { class: "field wide" }, checkbox(name, label, Boolean(value), (on) => set(on || null)));
  const shared = { id: name, "aria-describedby": hint && `${name}-hint` };
  if (choices) {
    const offered = [...choices, ...moreChoices];
    if (!offered.some(([choice]) => choice === value)) offered.push([value, String(value)]);
    return labeled(name, label, select(shared, offered, value, set), hint);
  }
  if (!unit) return labeled(name, label, el("input", { ...shared, type, value, oninput: (event) => set(event.target.value) }), hint);
  const usual = valueOf({ preset: draft.options.preset }, name);
  const oninput = ({ target }) => set(target.value === "" ? null : target.valueAsNumber);
  const input = el("input", { ...shared, "aria-describedby": `${name}-unit ${name}-hint`, type: "number", value, min, step, placeholder: usual ?? empty, oninput });
  return labeled(name, label, el("div", { class: "row" }, input, el("span", { class: "unit", id: `${name}-unit` }, unit)), hint);
}
