// Which column holds what, and the rows with their faults.

import { button, card, el, scrollingTable, select } from "./dom.js";
import { draft, setOption } from "./draft.js";
import { labeled } from "./option-controls.js";
import { inPageWords } from "./page-words.js";
import { counted, number } from "./words.js";

const LABELS = {
  id: "Who", home_lat: "Home latitude", home_lon: "Home longitude", address: "Home address", site: "Work site",
  work_lat: "Site latitude", work_lon: "Site longitude", arrive: "Work starts", depart: "Work ends", flex: "Own leeway",
  max_ride: "Own longest ride", seats: "Seats needed", group: "Rides only with", needs: "Needs", stop_time: "Own stop time", walk: "Own longest walk",
};
const USUAL = ["id", "home_lat", "home_lon", "site", "arrive", "depart"];

const label = (field) => LABELS[field] ?? field[0].toUpperCase() + field.slice(1).replaceAll("_", " ");

export const missingColumns = ({ missing, error }) => [
  `Choose the column for ${new Intl.ListFormat("en-US").format(missing.map((field) => `“${label(field)}”`))} below.`,
  el("details", {}, el("summary", {}, "Why"), inPageWords(error)),
];

export function columnFields({ header, columns, missing, day_columns: days }, read, rareFiles) {
  // A column goes by its name where that is clear, so that the choice also fits a later export.
  const reference = (name, at) => (name && header.indexOf(name) === header.lastIndexOf(name) ? name : `#${at + 1}`);
  const choices = [["", "None"], ...header.map((name, at) => [reference(name, at), reference(name, at) === name ? name : `${name} (column ${at + 1})`])];
  function control(field) {
    const choose = (name) => read(() => setOption("columns", { ...draft.options.columns, [field]: name }));
    const id = `column-${field}`;
    const chosen = choices[(columns[field] ?? -1) + 1][0];
    return labeled(id, label(field), select({ id, "aria-invalid": missing.includes(field) && "true" }, choices, chosen, choose));
  }
  const isInUse = (field) => columns[field] != null || missing.includes(field) || field in (draft.options.columns ?? {});
  const usual = days.length ? USUAL.slice(0, -2) : USUAL;
  const shown = [...new Set([...usual, ...Object.keys(columns).filter(isInUse)])];
  const undo = () => read(() => setOption("columns", null));
  return [
    el("div", { class: "fields columns" }, shown.map(control)),
    draft.options.columns && button("Undo my choices of columns", undo, { class: "small" }),
    el("details", { open: Boolean(draft.files.shifts || draft.files.matrix) }, el("summary", {}, "More columns and files"),
      el("div", { class: "fields columns" }, Object.keys(columns).filter((field) => !shown.includes(field)).map(control)),
      el("div", { class: "fields files" }, rareFiles)),
  ];
}

export function rowsTable({ header, columns, day_columns: days, rows, good_rows: good, bad_rows: bad }) {
  function title(name, at) {
    const field = Object.keys(columns).find((each) => columns[each] === at);
    const use = field ? label(field) : days.includes(at) && "A day's shift";
    return [name, el("span", { class: use ? "used" : "unused" }, use || "not used")];
  }
  const sentence = ({ column, text }) => inPageWords(column ? `${column}: ${text}` : text[0].toUpperCase() + text.slice(1));
  const row = ({ number: at, cells, faults }) =>
    el("tr", { class: faults.length > 0 && "faulty" },
      el("th", { scope: "row" }, at),
      bad > 0 && el("td", { class: "fault" }, faults.map((fault) => el("p", {}, sentence(fault)))),
      cells.map((text, index) => el("td", { class: faults.some((fault) => fault.column === header[index]) && "blamed" }, text)));
  const part = rows.length < good + bad ? `${number(rows.length)} of ${counted(good + bad, "row")} are shown. ` : "";
  return card("Rows",
    el("p", { class: "hint" }, part, bad > 0 && "Those with a fault come first. ", "The numbers are those of your spreadsheet."),
    scrollingTable("Rows", ["Row", ...(bad ? ["Fault"] : []), ...header.map(title)], rows.map(row)));
}
