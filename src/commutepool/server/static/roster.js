// Step 1: the roster, as it was understood.

import { json } from "./api.js";
import { button, card, el, heading, notice, redraw, select } from "./dom.js";
import { draft, inspect, isReady, lacksSites, setFile, setOption, takeExample } from "./draft.js";
import { fileButton, fileField, takeDrops } from "./file-field.js";
import { homesMap } from "./homes-map.js";
import { checkbox, labeled } from "./option-controls.js";
import { planList } from "./plans.js";
import { columnFields, missingColumns, rowsTable } from "./roster-table.js";
import { inPageWords } from "./page-words.js";
import { setup } from "./setup.js";
import { showSteps } from "./stepper.js";
import { counted, number } from "./words.js";

const FILES = [
  { field: "commuters", label: "Roster", isRequired: true },
  { field: "sites", label: "Sites", hint: "With site, lat and lon, if the roster lacks them." },
];
const RARE_FILES = [
  { field: "shifts", label: "Shift codes", hint: "If the roster has codes such as D or N in place of times." },
  { field: "matrix", label: "Travel matrix", hint: "With times between all ids and sites, the roster needs no coordinates." },
];

export async function rosterView({ signal }) {
  const page = el("div");
  const recent = draft.table ? [] : (await json("api/plans")).slice(-3);
  function show() {
    redraw(page, draft.table ? understood(read, show) : welcome(read, recent));
    showSteps("roster");
  }
  async function read(change) {
    page.setAttribute("aria-busy", "true");
    try {
      await change();
      if (!(await inspect()) || signal.aborted) return;
    } catch (error) {
      page.removeAttribute("aria-busy");
      throw error;
    }
    page.removeAttribute("aria-busy");
    show();
    if (document.activeElement === document.body) page.querySelector("h1").focus();
  }
  show();
  return page;
}

function takeRoster(...files) {
  const sites = files.length > 1 && files.find((file) => /site/i.test(file.name));
  if (sites) setFile("sites", sites);
  setFile("commuters", files.find((file) => file !== sites));
  // A new export for a copied plan most likely has the same columns.
  if (!draft.original) ["sheet", "columns"].forEach((name) => setOption(name, null));
  draft.isExample &&= draft.files.commuters.name === setup.example.files.commuters;
  setOption("skip_bad_rows", null);
}

function welcome(read, recent) {
  const take = (...files) => read(() => takeRoster(...files));
  const sample = [["E101", "42.281", "-83.748", "Plant", "6:00", "14:00"], ["E102", "42.254", "-83.702", "Plant", "14:00", "22:00"]];
  return [
    heading("How few vehicles can get everyone to work?", "Start with your roster. You get each rider's schedule, and a proof of how good it is."),
    takeDrops(el("section", { class: "drop" },
      el("h2", {}, "Drop your roster here"),
      el("p", { class: "hint" }, "Excel, CSV, OpenDocument, JSON or Parquet, with a row for each person"),
      el("div", { class: "row" },
        fileButton("file-commuters", "Choose a file", take, { class: "primary" }),
        button("Try the example", () => read(takeExample), { id: "example" }))), take),
    el("div", { class: "halves" },
      card("What a roster needs",
        el("p", { class: "hint" }, "Who, where they live, where they work, and when. Your own column names are fine."),
        el("div", { class: "scroll" }, el("table", {},
          el("thead", {}, el("tr", {}, ["Id", "Lat", "Lon", "Site", "Start", "End"].map((title) => el("th", {}, title)))),
          el("tbody", {}, sample.map((row) => el("tr", {}, row.map((text) => el("td", {}, text)))))))),
      recent.length
        ? card("Your latest plans", planList(recent))
        : card("Where the addresses go", el("p", {}, "Your files stay on the computer that runs this app, and deleting a plan deletes them."),
          el("p", {}, "Homes are sent elsewhere only to a geocoder, a routing server or a cluster that the app was started with."))),
  ];
}

function understood(read, show) {
  const { table, files, options, original } = draft;
  const field = (about) => fileField(about, files[about.field], (...chosen) =>
    read(() => (about.field === "commuters" ? takeRoster(...chosen) : setFile(about.field, chosen[0]))));
  const chooseSheet = (sheet) => read(() => (setOption("sheet", sheet), setOption("columns", null)));
  const next = button("Next: set the rules", () => (location.hash = "#/rules"), { id: "next", class: "primary", disabled: !isReady() });
  const notes = (table.notes ?? []).filter((note) => !note.startsWith("Columns of ")); // The table shows those.
  const skip = (on) => (setOption("skip_bad_rows", on || null), show());
  return [
    el("div", { class: "row spread" }, heading(...verdict(table)), el("div", { class: "row actions" },
      !table.error && table.bad_rows > 0 && table.good_rows > 0 &&
        checkbox("skip", `Leave out ${table.bad_rows === 1 ? "that row" : `those ${number(table.bad_rows)} rows`}`, Boolean(options.skip_bad_rows), skip),
      next)),
    options.start_from && notice("", `Planning again from "${original.name}". Replace the roster with the new one. Pickups keep their times where they can.`),
    table.error && notice("error", table.missing?.length ? missingColumns(table) : inPageWords(table.error)),
    lacksSites() && notice("warning", "The roster does not say where its sites are. Add a table of sites below, or a travel matrix."),
    table.warnings?.map((warning) => notice("warning", inPageWords(warning))),
    el("div", { class: "halves" },
      card("Files and columns",
        el("div", { class: "fields files" }, FILES.map(field),
          table.sheets?.length > 1 && labeled("sheet", "Sheet", select({ id: "sheet" }, table.sheets.map((name) => [name, name]), table.sheet, chooseSheet))),
        table.header?.length > 0 && columnFields(table, read, RARE_FILES.map(field))),
      table.rows?.length > 0 && el("section", { class: "card map-card" }, el("h2", {}, "Where people live"), homesMap(table))),
    table.rows?.length > 0 && rowsTable(table),
    notes.length > 0 && card("How it was read", el("ul", { class: "notes" }, notes.map((note) => el("li", {}, inPageWords(note))))),
  ];
}

function verdict({ error, commuters, sites, days, bad_rows: bad }) {
  if (error || !commuters) return ["This roster needs your help", "Correct what is named below, or replace the file."];
  const found = `${counted(commuters, "commuter")} at ${counted(sites.filter((site) => site.people).length, "site")}${days.length > 1 ? `, on ${days.length} days` : ""}`;
  if (!bad && lacksSites()) return [found, "One thing is missing: where they work."];
  if (!bad) return [found, "Every row is understood. Check the columns and the map."];
  return [found, `${counted(bad, "more row")} ${bad === 1 ? "has a fault" : "have faults"}, listed below. Correct the file and replace it, or go on without.`];
}
