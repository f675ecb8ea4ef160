// Shows the view that the address names.

import { ApiError, complain, forget, hasToken, json, planPath } from "./api.js";
import { compareView } from "./compare.js";
import { heading, redraw } from "./dom.js";
import { copyPlan, draft, newDraft } from "./draft.js";
import { plansView } from "./plans.js";
import { paperView, resultsView } from "./results.js";
import { rosterView } from "./roster.js";
import { rulesView } from "./rules.js";
import { searchView } from "./search.js";
import { loadSetup } from "./setup.js";
import { signInView, useTicket } from "./sign-in.js";
import { showSteps } from "./stepper.js";

const view = document.getElementById("view");
let visit = new AbortController();

/** Each gives a view's content, or a string: the address to go to in its place. */
const VIEWS = {
  new: () => (newDraft(), "#/roster"),
  lock: () => (forget(), newDraft(), "#/roster"),
  plans: plansView,
  roster: rosterView,
  rules: () => (draft.table ? rulesView() : "#/roster"),
  copy: async ({ plan, rest }) => (await copyPlan(plan), rest === "rules" ? "#/rules" : "#/roster"),
  again: async ({ plan }) => (await copyPlan(plan, { keepsPickups: true }), "#/roster"),
  search: searchView,
  results: whenDone(resultsView),
  paper: whenDone(paperView),
  compare: whenDone(compareView),
};

function whenDone(show) {
  return (place) => (place.plan.state === "done" ? show(place) : `#/search/${place.plan.id}`);
}

async function go() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  document.getElementById("trouble").hidden = true;
  await useTicket();
  const [, asked, id, ...rest] = location.hash.split("/").map(decodeURIComponent);
  const name = Object.hasOwn(VIEWS, asked) ? asked : "roster";
  if (!hasToken()) return show(signInView(go), false);
  try {
    await loadSetup();
    const plan = id && (await json(planPath(id)));
    const content = await VIEWS[name]({ plan, rest: rest.join("/"), signal });
    if (signal.aborted) return;
    if (typeof content === "string") return location.replace(content);
    show(content, true, name, plan);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (signal.aborted) return;
    if (error.status === 401) show(signInView(go), false);
    else show(heading("This page cannot be shown", error.message), true);
  }
}

function show(content, isSignedIn, step, plan) {
  document.getElementById("menu").hidden = !isSignedIn;
  showSteps(step, plan);
  redraw(view, content);
  const title = view.querySelector("h1");
  document.title = `${title.textContent} · commutepool`;
  scrollTo(0, 0);
  (view.querySelector("#token") ?? title).focus({ preventScroll: true });
}

addEventListener("unhandledrejection", ({ reason }) => (reason.status === 401 ? go() : complain(reason.message)));
// A file that misses its target would replace the page, and lose the draft.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
addEventListener("hashchange", go);
go();
