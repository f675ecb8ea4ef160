// The vehicles: all alike, a table that is typed in, or a file.

import { button, el } from "./dom.js";
import { draft, setFile, setOption } from "./draft.js";
import { fileField } from "./file-field.js";
import { optionControl, radioCards } from "./option-controls.js";

const KINDS = [
  ["alike", "All alike", "You set the seats."],
  ["typed", "A mix", "The plan picks from your types."],
  ["file", "From a file", "A table of types that you have."],
];
const amount = { type: "number", min: 0, step: "any" };
const COLUMNS = [
  ["type", "Type", { required: true }],
  ["seats", "Seats", { type: "number", min: 1, required: true }],
  ["count", "How many", { type: "number", min: 0, placeholder: "any" }],
  ["cost_per_day", "Cost a day", amount],
  ["cost_per_km", "Cost a km", amount],
];
const RARE_COLUMNS = [
  ["features", "Equipped for", { placeholder: "e.g. wheelchair" }],
  ["depot", "Depot", { placeholder: "a site" }],
  ["from", "Free from", { placeholder: "e.g. 05:00" }],
  ["to", "Back by", { placeholder: "e.g. 23:00" }],
  ["max_hours", "Most hours out", amount],
  ["battery_kwh", "Battery, kWh", amount],
  ["kwh_per_km", "kWh a km", amount],
  ["charge_kw", "Charges at, kW", amount],
];

export const vehicleKind = () => (draft.vehicles ? "typed" : draft.files.vehicles || draft.awaited.has("vehicles") ? "file" : "alike");

export function vehicleFields(changed) {
  const kind = vehicleKind();
  function choose(chosen) {
    // The arrow keys pass through each choice, which must not cost what was entered under another.
    draft.setAside.vehicles = draft.vehicles ?? draft.setAside.vehicles;
    draft.setAside.vehicleFile = draft.files.vehicles ?? draft.setAside.vehicleFile;
    draft.vehicles = chosen === "typed" ? draft.setAside.vehicles ?? [{ type: "Car", seats: "4" }, { type: "Van", seats: "8" }] : null;
    setFile("vehicles", chosen === "file" && draft.setAside.vehicleFile);
    draft.awaited[chosen === "file" ? "add" : "delete"]("vehicles");
    setOption(chosen === "alike" ? "chargers" : "capacity", null);
    changed();
  }
  const upload = { field: "vehicles", label: "Vehicle table", isRequired: true, hint: "A row for each type, with the columns type and seats. Counts, costs, hours and batteries are optional." };
  return [
    radioCards("vehicles", "Which vehicles can you use?", KINDS, kind, choose),
    kind === "typed" && typedTable(changed),
    el("div", { class: "fields" },
      kind === "alike" && optionControl("capacity"),
      kind === "file" && fileField(upload, draft.files.vehicles, (file) => (setFile("vehicles", file), changed())),
      optionControl("objective"),
      optionControl("depot", draft.table.sites.map((site) => [site.name, site.name]))),
  ];
}

function typedTable(changed) {
  const rows = draft.vehicles;
  const cells = (row, index, columns) => columns.map(([key, label, attributes]) =>
    el("label", {}, el("span", { class: "hint" }, label),
      el("input", { id: `${key}-${index}`, value: row[key], ...attributes, oninput: (event) => (row[key] = event.target.value) })));
  const focus = (id) => (changed(), document.getElementById(id).focus());
  return el("div", { class: "vehicle-types" },
    rows.map((row, index) => el("div", { class: "vehicle-type", role: "group", "aria-label": `Vehicle type ${index + 1}` },
      el("div", { class: "cells" },
        cells(row, index, COLUMNS),
        button("Remove", () => (rows.splice(index, 1), focus("add-type")), { class: "small quiet", disabled: rows.length === 1 })),
      el("details", { id: `rare-${index}`, open: RARE_COLUMNS.some(([key]) => row[key]) },
        el("summary", {}, "Equipment, hours and battery"),
        el("div", { class: "cells rare" }, cells(row, index, RARE_COLUMNS))))),
    button("Add a type", () => focus(`type-${rows.push({}) - 1}`), { id: "add-type", class: "small" }));
}
