// Step 4: the report, and the files.

import { download, filePath, json, planPath } from "./api.js";
import { button, card, el, heading, scrollingTable } from "./dom.js";
import { downloads } from "./downloads.js";
import { pageFrame, printFrame } from "./page-frame.js";
import { counted, duration, number, when } from "./words.js";

export async function resultsView({ plan, signal }) {
  const [frame, moved] = await Promise.all([pageFrame(plan, "report.html", signal, { fitsContent: true }), movedPickups(plan)]);
  return [
    el("div", { class: "row spread" },
      heading(plan.name, `From ${plan.uploads.commuters}, ${when(plan.created)}`),
      el("div", { class: "row actions" },
        button("Print the report", () => printFrame(frame)),
        el("a", { class: "button primary", href: `#/compare/${plan.id}` }, plan.copy_of ? "Compare with the original" : "Change and compare"))),
    downloads(plan),
    moved,
    frame,
  ];
}

/** A page of the result by itself, such as a day's report or the run sheets. */
export async function paperView({ plan, rest: name, signal }) {
  const frame = await pageFrame(plan, name, signal, { fitsContent: false });
  return [
    el("div", { class: "row spread" },
      heading(plan.name, name),
      el("div", { class: "row actions" },
        el("a", { class: "button quiet", href: `#/results/${plan.id}` }, "Back to the results"),
        button("Download", () => download(filePath(plan.id, name), name.replaceAll("/", " "))),
        button("Print", () => printFrame(frame), { class: "primary" }))),
    frame,
  ];
}

export async function movedPickups(plan) {
  if (!plan.options.start_from) return null;
  const { count, pickups } = await json(`${planPath(plan.id)}/moved`);
  if (!count) return card("No pickup moved", el("p", {}, "Everyone who was in the earlier plan is picked up at the same time."));
  const hasDays = Object.keys(plan.days).length > 0;
  const row = ({ day, commuter, trip, was, now, change_s: change }) =>
    el("tr", {}, [...(hasDays ? [day] : []), commuter, trip === "inbound" ? "To work" : "Home", was, now, `${duration(Math.abs(change))} ${change < 0 ? "earlier" : "later"}`].map((text) => el("td", {}, text)));
  return card(`${counted(count, "pickup")} moved since the earlier plan`,
    el("p", { class: "hint" }, "The largest move is first.", count > pickups.length && ` These are the first ${number(pickups.length)}; moved.csv has all.`),
    scrollingTable("Moved pickups", [...(hasDays ? ["Day"] : []), "Rider", "Trip", "Was", "Now", "Change"], pickups.map(row)));
}
