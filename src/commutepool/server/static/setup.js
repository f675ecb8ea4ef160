// What the server offers: its maps, its limits, and the library's defaults and presets.

import { json } from "./api.js";

export const setup = {};

export async function loadSetup() {
  Object.assign(setup, await json("api/setup"));
}

/** The value that a plan with these options runs with. */
export const valueOf = (options, name) =>
  options[name] ?? setup.presets[options.preset]?.[name] ?? setup.defaults[name];
