// Where travel times come from, and the traffic.

import { el, select } from "./dom.js";
import { draft, setFile, setOption } from "./draft.js";
import { fileField } from "./file-field.js";
import { labeled, optionControl } from "./option-controls.js";
import { FIELDS } from "./rule-fields.js";
import { setup } from "./setup.js";

const UPLOADS = {
  roads: { choice: "Upload a road map…", label: "Road map", hint: "An OpenStreetMap extract (.osm.pbf) that covers every home and site." },
  matrix: { choice: "Upload a matrix of travel times…", label: "Travel matrix", hint: "Times between all ids and sites: JSON, a square table, or a row for each pair." },
  traffic: { choice: "Upload a traffic table…", label: "Traffic table", hint: "The columns from (a time of day) and factor." },
};
const ESTIMATE_HINT = "Good for a first look. Use a road map for a plan that will be driven.";

export const isUploaded = (field) => field in draft.files || draft.awaited.has(field);

/** A list whose last choices are uploads, with the file's field after it. */
function optionOrUpload(name, choices, uploads, changed, hints = {}) {
  const upload = uploads.find(isUploaded);
  const chosen = upload ? `upload/${upload}` : draft.options[name] ?? choices[0][0];
  function choose(value) {
    for (const field of uploads) {
      setFile(field, null);
      draft.awaited[value === `upload/${field}` ? "add" : "delete"](field);
    }
    setOption(name, value.startsWith("upload/") ? null : value);
    if (!isUploaded("matrix")) ["matrix_time", "matrix_distance"].forEach((unit) => setOption(unit, null));
    changed();
  }
  const all = [...choices, ...uploads.map((field) => [`upload/${field}`, UPLOADS[field].choice])];
  return [
    labeled(name, FIELDS[name].label, select({ id: name }, all, chosen, choose), hints[chosen]),
    upload && fileField({ field: upload, isRequired: true, ...UPLOADS[upload] }, draft.files[upload], (file) => (setFile(upload, file), changed())),
  ];
}

export function travelFields(changed) {
  const sources = setup.travel.filter(({ name }) => draft.isExample || name !== setup.example.options.travel);
  if (!sources.some(({ name }) => name === draft.options.travel)) setOption("travel", null);
  return el("div", { class: "fields" },
    optionOrUpload("travel", sources.map(({ name, label }) => [name, label]), ["roads", "matrix"], changed, { estimate: ESTIMATE_HINT }),
    isUploaded("matrix") && [optionControl("matrix_time"), optionControl("matrix_distance")],
    optionOrUpload("traffic", FIELDS.traffic.choices, ["traffic"], changed));
}
