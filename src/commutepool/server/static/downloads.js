// The files of a result: those that most people want, then all.

import { download, filePath, planPath } from "./api.js";
import { button, card, el, redraw, select } from "./dom.js";

const FEATURED = [
  ["plan.xlsx", "Workbook", "Riders, vehicles and stops, for Excel"],
  ["run-sheets.html", "Run sheets", "Each vehicle's day, to print"],
  ["slips.html", "Slips", "One for each rider, to print"],
  ["calendars.zip", "Calendars", "A file for each rider"],
  ["riders.csv", "Riders", "Who is picked up when, as CSV"],
  ["report.html", "Report", "One file that opens offline"],
  ["unserved.csv", "Not served", "Each trip that is left out, and why"],
];
const TO_PRINT = ["run-sheets.html", "slips.html"];

export function downloads(plan) {
  const save = (name) => download(filePath(plan.id, name), name.replaceAll("/", " "));
  const folders = [...new Set(plan.files.filter((name) => name.endsWith("/plan.json")).map((name) => name.slice(0, -"plan.json".length)))];
  const tiles = el("div", { class: "downloads" });
  const tile = (title, note, act) => button([el("strong", {}, title), el("span", {}, note)], act);
  const show = (path) => (location.hash = `#/paper/${plan.id}/${path}`);
  function featured(folder, [name, title, note]) {
    const path = [folder + name, name].find((each) => plan.files.includes(each)); // Calendars cover all days.
    return path && tile(title, note, () => (TO_PRINT.includes(name) ? show : save)(path));
  }
  const showTiles = (folder) => redraw(tiles,
    FEATURED.map((file) => featured(folder, file)),
    tile("Everything", "All files, in one zip", () => download(`${planPath(plan.id)}/archive`, `${plan.name}.zip`)));
  showTiles(folders[0] ?? "");
  return card("Download and print",
    folders.length > 0 && el("label", { class: "row" }, "Files for", select({}, folders.map((folder) => [folder, folder.slice(0, -1)]), folders[0], showTiles)),
    tiles,
    el("details", {},
      el("summary", {}, `Each of the ${plan.files.length} files`),
      el("div", { class: "row" }, plan.files.map((name) => button(name, () => save(name), { class: "small" })))));
}
