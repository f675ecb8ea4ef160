// Step 2: the rules, the vehicles and the map.

import { calendarFields } from "./calendar-fields.js";
import { card, el, heading, notice, redraw } from "./dom.js";
import { draft, send, setFile, setOption } from "./draft.js";
import { fileField } from "./file-field.js";
import { labeled, optionControl, radioCards } from "./option-controls.js";
import { inPageWords } from "./page-words.js";
import { promises } from "./promises.js";
import { FIELDS } from "./rule-fields.js";
import { setup } from "./setup.js";
import { travelFields } from "./travel-fields.js";
import { vehicleFields, vehicleKind } from "./vehicle-fields.js";
import { counted } from "./words.js";

const STOPS = { field: "stops", label: "Stops to walk to", hint: "A table of stop, lat and lon, or a GTFS feed. Without one, they are chosen from the road map." };

const fields = (...names) => el("div", { class: "fields" }, names.flat().map((name) => (typeof name === "string" ? optionControl(name) : name)));
const more = (id, title, names, ...rest) =>
  el("details", { id, open: names.some((name) => name in draft.options) }, el("summary", {}, title), fields(names, rest));

export function rulesView() {
  const [sections, list, trouble] = [el("div"), el("ul", { class: "promises" }), el("div")];
  const start = el("button", { id: "start", class: "primary" }, "Find the plan");
  const showPromises = () => redraw(list, promises(draft.options).map((sentence) => el("li", {}, sentence)));

  function changed() {
    const opened = [...sections.querySelectorAll("details[open]")].map((part) => part.id);
    redraw(sections, allSections(changed));
    for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
    showPromises();
  }
  async function onsubmit(event) {
    event.preventDefault();
    if (start.ariaDisabled === "true") return;
    const missing = [...draft.awaited].find((field) => !draft.files[field]);
    if (missing) {
      document.getElementById(`file-${missing}`).focus();
      return redraw(trouble, notice("error", `The file of ${missing} is still missing. Choose it, or pick another option there.`));
    }
    Object.assign(start, { ariaDisabled: "true", textContent: "Checking…" });
    try {
      location.hash = `#/search/${await send()}`;
    } catch (error) {
      redraw(trouble, notice("error", inPageWords(error.message)));
      Object.assign(start, { ariaDisabled: "false", textContent: "Find the plan" });
    }
  }
  changed();
  const name = el("input", { id: "name", value: draft.name, maxlength: 120, placeholder: draft.files.commuters.name.replace(/\.\w+$/, ""), oninput: () => (draft.name = name.value) });
  const form = el("form", { class: "with-aside", onsubmit, oninput: showPromises },
    sections,
    el("aside", {}, card("What riders can count on", list, labeled("name", "Name of this plan", name), trouble, start)));
  // The browser cannot point at a bad value that is folded away.
  form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
  return [heading("Set the rules", `For ${counted(draft.table.commuters, "commuter")} from ${draft.files.commuters.name}.`), form];
}

function allSections(changed) {
  function choosePreset(preset) {
    for (const name of Object.values(setup.presets).flatMap(Object.keys)) setOption(name, null);
    setOption("preset", preset);
    changed();
  }
  const stops = fileField(STOPS, draft.files.stops, (file) => (setFile("stops", file), changed()));
  return [
    card("Riders",
      radioCards("preset", FIELDS.preset.label, FIELDS.preset.choices, draft.options.preset ?? "", choosePreset),
      fields("flex", "walk", "detour", "extra_ride"),
      more("more-riders", "Stops and boarding", ["stop_time", "boarding_time", "windows"], stops)),
    card("Vehicles",
      vehicleFields(changed),
      more("more-vehicles", "Fleet limit and chargers", vehicleKind() === "alike" ? ["max_vehicles"] : ["max_vehicles", "chargers"])),
    card("Roads and traffic", travelFields(changed), fields("on_time"), more("more-roads", "More on delays", ["day_spread", "leg_spread", "slowdown"])),
    card("Papers", calendarFields(changed), fields("anonymous")),
    card("Search", fields("time_limit", "skip_bad_rows")),
  ];
}
