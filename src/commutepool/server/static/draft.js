// The plan that is being set up. Its files stay in the browser until it is sent.

import { ApiError, fetchFile, json, planPath } from "./api.js";
import { setup } from "./setup.js";

/** A vehicle table that was typed into the page is sent under this name, and so is known again in a copy. */
const TYPED_VEHICLES = "vehicles (typed in).json";

const ROSTER_FILES = ["commuters", "sites", "shifts"];

let inspection = new AbortController();

export const draft = {};
newDraft();

export function newDraft() {
  inspection.abort();
  Object.assign(draft, {
    name: "",
    files: {},
    options: { preset: "shifts" },
    vehicles: null, // The rows of the typed table.
    awaited: new Set(), // The uploads that were asked for, whether or not a file is chosen yet.
    setAside: {},
    table: null, // The roster as the server understood it.
    isExample: false, // Only the example's people live in the made-up town.
    original: null, // The plan that this is a copy of.
  });
}

export function setOption(name, value) {
  if (value == null || value === "") delete draft.options[name];
  else draft.options[name] = value;
}

export function setFile(field, file) {
  if (file) draft.files[field] = file;
  else delete draft.files[field];
  if (file && field === "matrix") { // There is one source of travel times.
    delete draft.options.travel;
    delete draft.files.roads;
    draft.awaited.delete("roads");
  }
}

export async function takeExample() {
  newDraft();
  for (const [field, name] of Object.entries(setup.example.files)) {
    draft.files[field] = await fetchFile(`api/example/${field}`, name);
  }
  Object.assign(draft, { name: "Example", isExample: true, options: { ...setup.example.options } });
  await openTypedVehicles();
}

export async function copyPlan(plan, { keepsPickups = false } = {}) {
  newDraft();
  for (const [field, name] of Object.entries(plan.uploads)) {
    draft.files[field] = await fetchFile(`${planPath(plan.id)}/uploads/${field}`, name);
  }
  Object.assign(draft, { name: `${plan.name} (${keepsPickups ? "again" : "copy"})`, options: { ...plan.options }, original: plan });
  draft.isExample = plan.options.travel === setup.example.options.travel;
  setOption("start_from", keepsPickups ? plan.id : null);
  await openTypedVehicles();
  await inspect();
}

async function openTypedVehicles() {
  if (draft.files.vehicles?.name !== TYPED_VEHICLES) return;
  draft.vehicles = JSON.parse(await draft.files.vehicles.text());
  delete draft.files.vehicles;
}

function form(files, options) {
  const megabytes = Object.values(files).reduce((sum, file) => sum + file.size, 0) / 1e6;
  if (megabytes > setup.max_upload_mb) {
    throw new ApiError(413, `The files are ${Math.ceil(megabytes)} MB, and this server takes ${setup.max_upload_mb} MB at once. Choose smaller ones.`);
  }
  const body = new FormData();
  for (const [field, file] of Object.entries(files)) body.append(field, file);
  body.append("options", JSON.stringify(options));
  return body;
}

/** Has the server read the roster. A later call ends this one, which then gives false. */
export async function inspect() {
  inspection.abort();
  const { signal } = (inspection = new AbortController());
  const files = Object.entries(draft.files).filter(([field]) => ROSTER_FILES.includes(field));
  const { sheet, columns } = draft.options;
  const coordinates = draft.files.matrix ? false : null; // That there is a matrix is all that the reader needs of it.
  let table;
  try {
    table = await json("api/inspect", { method: "POST", signal, body: form(Object.fromEntries(files), { sheet, columns, coordinates }) });
  } catch (error) {
    if (error.status === 401) throw error;
    table = { error: error.message };
  }
  if (!signal.aborted) draft.table = table;
  return !signal.aborted;
}

export const lacksSites = ({ table, files } = draft) => !files.matrix && table.sites?.some((site) => site.people && site.lat == null);

export const isReady = ({ table, options } = draft) =>
  !table.error && !lacksSites() && table.good_rows > 0 && (!table.bad_rows || Boolean(options.skip_bad_rows));

/** Sends the draft, and gives the new plan's id. */
export async function send() {
  const files = { ...draft.files };
  if (draft.vehicles) files.vehicles = new File([JSON.stringify(draft.vehicles)], TYPED_VEHICLES);
  const body = form(files, draft.options);
  body.append("name", draft.name);
  if (draft.original) body.append("copy_of", draft.original.id);
  const { id } = await json("api/plans", { method: "POST", body });
  newDraft();
  return id;
}
