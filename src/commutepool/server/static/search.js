// Step 3: the fleet and its bound close in.

import { json, planPath, watch } from "./api.js";
import { button, card, el, heading, notice, redraw } from "./dom.js";
import { fleetChart } from "./fleet-chart.js";
import { inPageWords } from "./page-words.js";
import { searchTiles } from "./search-tiles.js";
import { showSteps } from "./stepper.js";
import { counted, duration } from "./words.js";

const AIMS = {
  fleet: "The search lowers the fleet, while a proof raises the least that any plan could use.",
  cost: "The search looks for the cheapest mix of vehicles, which need not be the smallest.",
  distance: "The search looks for the least driving, which may take more vehicles.",
};

const isOver = (plan) => plan.state === "done" || plan.state === "failed";

export function searchView({ plan, signal }) {
  const status = el("p", { class: "status", role: "status" });
  const bar = el("progress", { "aria-label": "Time used" });
  const [actions, figures, notes] = [el("div", { class: "row" }), el("div"), el("div")];
  const drawn = new Map();
  let latest;
  // A part that has not changed is left alone, for a click that is under way and for screen readers.
  const update = (part, key, content) => drawn.get(part) !== key && (drawn.set(part, key), redraw(part, content()));

  function show(now) {
    latest = now;
    const { step_limit_s: limit, step_s: used, history = [], notes: said = [] } = now.progress ?? {};
    update(status, statusText(now), () => statusText(now));
    bar.hidden = isOver(now);
    if (limit) Object.assign(bar, { max: limit, value: used });
    else bar.removeAttribute("value");
    update(actions, `${now.state} ${now.stopping}`, () => action(now, show));
    update(notes, `${now.error} ${said.length}`, () => [now.error && notice("error", inPageWords(now.error)),
      said.length > 0 && card("Notes", el("ul", { class: "notes" }, said.map((note) => el("li", {}, inPageWords(note)))))]);
    // The history is that of one day, which need not be the day that sets the fleet.
    const chart = !Object.keys(now.days).length && fleetChart(history, isOver(now) ? 0 : limit && used);
    redraw(figures, now.state !== "failed" && [searchTiles(now), chart]);
    if (isOver(now)) showSteps("search", now);
    return !isOver(now);
  }
  addEventListener("resize", () => show(latest), { signal }); // The chart is drawn for one width.
  if (show(plan)) watch(planPath(plan.id), signal, show, 400);
  return [
    heading(plan.name, AIMS[plan.options.objective ?? "fleet"]),
    card(null, el("div", { class: "row spread" }, status, actions), bar, figures),
    notes,
  ];
}

function statusText({ state, stopping, progress, sentences, interrupted, summary, days }) {
  const dayCount = Object.keys(days).length;
  const answer = dayCount ? `The busiest of ${counted(dayCount, "day")} needs ${counted(summary.vehicles, "vehicle")}.` : sentences[0];
  if (state === "done") return `${interrupted ? "Stopped early" : "Done"}. ${answer}`;
  if (state === "failed") return "There is no plan.";
  if (stopping) return "Stopping, and saving the best plan so far…";
  if (state === "queued") return "Waiting for earlier plans to finish. You may close this page.";
  const limit = progress.step_limit_s ? `, for up to ${duration(progress.step_limit_s)}` : "";
  return `${progress.day ? `${progress.day}: ` : ""}${progress.step}${limit}…`;
}

function action(plan, show) {
  const link = (href, text) => el("a", { id: "next", class: "button primary", href }, text);
  if (plan.state === "done") return link(`#/results/${plan.id}`, "See the results");
  if (plan.state === "failed") return link(`#/copy/${plan.id}/rules`, "Change it and try again");
  const stop = async () => show(await json(`${planPath(plan.id)}/stop`, { method: "POST" }));
  return button(plan.progress ? "Stop and keep the best plan" : "Cancel", stop, { id: "next", "aria-disabled": String(plan.stopping) });
}
