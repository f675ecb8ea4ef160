// The large figures of a search.

import { el } from "./dom.js";
import { counted, number } from "./words.js";

const tile = (kind, name, value, note) =>
  el("div", { class: kind }, el("dt", {}, name), el("dd", { class: "value" }, value == null ? "–" : number(value)), el("dd", {}, note));

export function searchTiles({ summary, progress, options }) {
  const best = summary ?? progress?.history.at(-1) ?? {};
  const { vehicles, vehicles_bound: bound } = best;
  const isFinal = Boolean(summary);
  const fleet = tile("fleet", isFinal ? "Fleet" : "Best so far", vehicles, vehicles == null ? "no plan yet" : "vehicles in the plan");
  const boundTile = tile("bound", "Bound", bound, bound != null ? "no plan can use fewer" : isFinal ? "none was proved" : "none proved yet");
  const others = {
    fleet: [boundTile, gapTile(best)],
    cost: [bound == null ? distanceTile(best) : boundTile, costTile(best)],
    distance: [bound != null && boundTile, distanceTile(best)],
  };
  return el("dl", { class: "tiles" }, fleet, others[options.objective ?? "fleet"]);
}

function gapTile({ vehicles, vehicles_bound: bound }) {
  if (vehicles == null || bound == null) return tile("", "Gap", null, "not known");
  const gap = vehicles - bound;
  return gap > 0 ? tile("", "Gap", gap, `at most ${counted(gap, "vehicle")} too many`) : tile("proved", "Gap", 0, "proved smallest");
}

const distanceTile = ({ distance_m: meters }) => tile("", "Driving", meters ? Math.round(meters / 1000) : null, "km a day");

function costTile({ cost, cost_bound: bound }) {
  if (cost == null) return tile("", "Cost a day", null, "known at the end");
  if (bound != null && bound >= cost) return tile("proved", "Cost a day", Math.round(cost), "proved cheapest");
  return tile("", "Cost a day", Math.round(cost), bound == null ? "no bound was proved" : `no plan costs under ${number(Math.floor(bound))}`);
}
