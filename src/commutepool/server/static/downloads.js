// The files of a result: those that most people want, then all.

import { download, filePath, planPath } from "./api.js";
import { button, card, el, redraw, select } from "./dom.js";

const FEATURED = [
  ["plan.xlsx", "Workbook", "Riders, vehicles and stops, for Excel"],
  ["riders.csv", "Riders", "Who is picked up when, as CSV"],
  ["report.html", "Report", "One file that opens offline"],
  ["unserved.csv", "Not served", "Each trip that is left out, and why"],
];

export function downloads(plan) {
  const save = (name) => download(filePath(plan.id, name), name.replaceAll("/", " "));
  const folders = [...new Set(plan.files.filter((name) => name.endsWith("/plan.json")).map((name) => name.slice(0, -"plan.json".length)))];
  const tiles = el("div", { class: "downloads" });
  const tile = (title, note, act) => button([el("strong", {}, title), el("span", {}, note)], act);
  const showTiles = (folder) => redraw(tiles,
    FEATURED.filter(([name]) => plan.files.includes(folder + name)).map(([name, title, note]) => tile(title, note, () => save(folder + name))),
    tile("Everything", "All files, in one zip", () => download(`${planPath(plan.id)}/archive`, `${plan.name}.zip`)));
  showTiles(folders[0] ?? "");
  return card("Download",
    folders.length > 0 && el("label", { class: "row" }, "Files for", select({}, folders.map((folder) => [folder, folder.slice(0, -1)]), folders[0], showTiles)),
    tiles,
    el("details", {},
      el("summary", {}, `Each of the ${plan.files.length} files`),
      el("div", { class: "row" }, plan.files.map((name) => button(name, () => save(name), { class: "small" })))));
}
