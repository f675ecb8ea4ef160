// The fleet and its bound over the seconds of a search.

import { el, svg } from "./dom.js";
import { duration, number } from "./words.js";

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [260, 40, 22, 26, 28];

/** Round values from `low` up to at least `high`. */
function ticks(low, high, count, leastStep) {
  const rough = Math.max((high - low) / count, leastStep);
  const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

export function fleetChart(history, nowS) {
  const counts = history.flatMap((moment) => [moment.vehicles, moment.vehicles_bound]).filter((count) => count != null);
  if (!counts.length) return el("p", { class: "chart empty hint" }, "The chart begins with the first plan.");
  const width = document.getElementById("view").clientWidth - (innerWidth < 720 ? 58 : 98);
  const endS = Math.max(nowS || 0, history.at(-1).time_s, 0.1);
  const xs = ticks(0, endS, width / 130, 0.1);
  const ys = ticks(Math.max(0, Math.min(...counts) - 1), Math.max(...counts) + 1, 5, 1);
  const x = (timeS) => LEFT + ((width - LEFT - RIGHT) * timeS) / xs.at(-1);
  const y = (count) => HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * (count - ys[0])) / (ys.at(-1) - ys[0]);

  const corners = (moments, key) =>
    moments.flatMap((moment, index) => [moment.time_s, moments[index + 1]?.time_s ?? endS].map((timeS) => [x(timeS), y(moment[key])]));
  function line(key, kind, label, above) {
    const points = corners(history.filter((moment) => moment[key] != null), key);
    if (!points.length) return null;
    const [cx, cy] = points.at(-1);
    return svg("g", { class: kind },
      svg("polyline", { points: points.join(" ") }),
      svg("circle", { cx, cy, r: 4.5 }),
      svg("text", { x: cx, y: cy + (above ? -11 : 21), "text-anchor": "end" }, `${label} ${number(history.at(-1)[key])}`));
  }
  const both = history.filter((moment) => moment.vehicles != null && moment.vehicles_bound != null);
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": "The fleet and its bound over time" },
    svg("text", { x: 0, y: 11 }, "Vehicles"),
    ys.map((count) => [
      svg("line", { x1: LEFT, x2: width - RIGHT, y1: y(count), y2: y(count) }),
      svg("text", { x: LEFT - 8, y: y(count) + 4, "text-anchor": "end" }, number(count))]),
    xs.map((timeS) => svg("text", { x: x(timeS), y: HEIGHT - 8, "text-anchor": "middle" }, duration(timeS))),
    svg("polygon", { points: [...corners(both, "vehicles"), ...corners(both, "vehicles_bound").reverse()].join(" ") }),
    line("vehicles_bound", "bound", "Bound", false),
    line("vehicles", "fleet", "Fleet", true));
}
