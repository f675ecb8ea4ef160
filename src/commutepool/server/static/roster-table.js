// Which column holds what, and the rows with their faults.

import { card, el, scrollingTable, select } from "./dom.js";
import { draft, setOption } from "./draft.js";
import { labeled } from "./option-controls.js";
import { inPageWords } from "./rule-fields.js";
import { counted, number } from "./words.js";

const LABELS = {
  id: "Who", home_lat: "Home latitude", home_lon: "Home longitude", address: "Home address", site: "Work site",
  work_lat: "Site latitude", work_lon: "Site longitude", arrive: "Work starts", depart: "Work ends", flex: "Own leeway",
  max_ride: "Own longest ride", seats: "Seats needed", group: "Rides only with", needs: "Needs", stop_time: "Own stop time", walk: "Own longest walk",
};
const USUAL = ["id", "site", "home_lat", "home_lon", "arrive", "depart"];

const label = (field) => LABELS[field] ?? field[0].toUpperCase() + field.slice(1).replaceAll("_", " ");

export function columnFields({ header, columns }, read, rareFile) {
  const choices = [["", "Not in the table"], ...header.filter(Boolean).map((name) => [name, name])];
  function control(field) {
    function choose(name) {
      const others = Object.entries(draft.options.columns ?? {}).filter(([, taken]) => !name || taken !== name);
      read(() => setOption("columns", { ...Object.fromEntries(others), [field]: name }));
    }
    return labeled(`column-${field}`, label(field), select({ id: `column-${field}` }, choices, columns[field] ?? "", choose));
  }
  const shown = [...new Set([...USUAL, ...Object.keys(columns).filter((field) => columns[field] || field in (draft.options.columns ?? {}))])];
  return [
    el("div", { class: "fields columns" }, shown.map(control)),
    el("details", { open: Boolean(draft.files.shifts) }, el("summary", {}, "More columns, and shift codes"),
      el("div", { class: "fields columns" }, Object.keys(columns).filter((field) => !shown.includes(field)).map(control)),
      rareFile),
  ];
}

export function rowsTable({ header, columns, rows, good_rows: good, bad_rows: bad }) {
  const fieldOf = (name) => Object.keys(columns).find((field) => name && columns[field] === name);
  const title = (name) => [name, el("span", { class: fieldOf(name) ? "used" : "unused" }, fieldOf(name) ? label(fieldOf(name)) : "not used")];
  const row = ({ number: at, cells, faults }) =>
    el("tr", { class: faults.length > 0 && "faulty" },
      el("th", { scope: "row" }, at),
      bad > 0 && el("td", { class: "fault" }, faults.map((fault) => el("p", {}, inPageWords(fault.text)))),
      cells.map((text, index) => el("td", { class: faults.some((fault) => fault.column === header[index]) && "blamed" }, text)));
  const part = rows.length < good + bad ? `${number(rows.length)} of ${counted(good + bad, "row")} are shown. ` : "";
  return card("Rows",
    el("p", { class: "hint" }, part, bad > 0 && "Those with a fault come first. ", "The numbers are those of your spreadsheet."),
    scrollingTable("Rows", ["Row", ...(bad ? ["Fault"] : []), ...header.map(title)], rows.map(row)));
}
