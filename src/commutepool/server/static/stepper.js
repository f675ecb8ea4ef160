// The five steps at the top of the page.

import { el, redraw } from "./dom.js";
import { draft, isReady } from "./draft.js";

const STEPS = { roster: "Roster", rules: "Rules", search: "Search", results: "Results", compare: "Compare" };

function links(plan) {
  if (!plan) return { roster: "#/roster", rules: draft.table && isReady() && "#/rules" };
  const isDone = plan.state === "done";
  return {
    roster: `#/copy/${plan.id}/roster`,
    rules: `#/copy/${plan.id}/rules`,
    search: `#/search/${plan.id}`,
    results: isDone && `#/results/${plan.id}`,
    compare: isDone && `#/compare/${plan.id}`,
  };
}

export function showSteps(current, plan) {
  const steps = document.getElementById("steps");
  const hrefs = links(plan);
  steps.hidden = !Object.hasOwn(STEPS, current);
  redraw(steps, el("ol", {}, Object.entries(STEPS).map(([name, title], index) =>
    el("li", {}, el("a", { id: `step-${name}`, href: hrefs[name], "aria-current": name === current && "step" },
      el("span", { class: "step-number" }, index + 1), title)))));
}
