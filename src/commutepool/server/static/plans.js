// The list of all plans.

import { call, json, planPath, watch } from "./api.js";
import { button, card, el, heading, redraw } from "./dom.js";
import { STATES, counted, when } from "./words.js";

export async function plansView({ signal }) {
  const list = el("div");
  let drawn;
  function show(plans) {
    const key = JSON.stringify(plans.map((plan) => [plan.id, plan.state]));
    if (key === drawn) return;
    drawn = key;
    redraw(list, card(null, plans.length
      ? planList(plans, remove)
      : el("p", {}, "There are no plans yet. ", el("a", { href: "#/new" }, "Make the first one"), ".")));
  }
  async function remove(plan) {
    if (!confirm(`Delete "${plan.name}", with its results and the files that were uploaded for it?`)) return;
    await call(planPath(plan.id), { method: "DELETE" });
    show(await json("api/plans"));
    document.querySelector("h1").focus();
  }
  show(await json("api/plans"));
  watch("api/plans", signal, show, 1500);
  return [heading("Your plans", "They stay on the server until you delete them."), list];
}

/** The newest first. Without `remove`, there is no button for it. */
export const planList = (plans, remove) =>
  el("ul", { class: "plans" }, plans.toReversed().map((plan) =>
    el("li", {},
      el("div", {},
        el("a", { id: `open-${plan.id}`, href: `#/${plan.state === "done" ? "results" : "search"}/${plan.id}` }, plan.name),
        el("p", { class: "hint" },
          plan.summary && `${counted(plan.summary.vehicles, "vehicle")} for ${counted(plan.summary.commuters, "commuter")} · `,
          when(plan.created))),
      el("span", { class: `badge ${plan.state}` }, STATES[plan.state]),
      remove && button("Delete", () => remove(plan), { id: `delete-${plan.id}`, class: "small quiet", "aria-label": `Delete ${plan.name}` }))));
