// Each option in plain words. A new rule needs an entry here, and its name in a section of rules.js.

import { setup, valueOf } from "./setup.js";
import { withUnit } from "./words.js";

const amount = (label, unit, hint, more) => ({ label, unit, hint, min: 0, step: "any", ...more });

export const FIELDS = {
  preset: {
    label: "Working hours",
    choices: [
      ["shifts", "Fixed shifts", "Nobody is late for work, or picked up before it ends."],
      ["", "Flexible hours", "People may come and go a little earlier or later."],
    ],
  },
  flex: amount("Leeway", "minutes", "How far a trip may move from the time in the roster."),
  detour: amount("A ride may be longer by", "% of the direct drive", "This leaves room to pick up others."),
  extra_ride: amount("And longer still by", "minutes", "This lets people who live close share a ride too."),
  walk: amount("Longest walk to a stop", "meters", "With 0, everyone is picked up at the door."),
  windows: {
    label: "The leeway applies to",
    choices: [["shift", "Arriving early and leaving late"], ["arrival", "Arrivals and departures, either way"], ["pickup", "Pickups, either way"]],
  },
  stop_time: amount("A stop takes", "seconds", null, { step: 1 }),
  boarding_time: amount("Each further rider there takes", "seconds", null, { step: 1, empty: "as long" }),
  capacity: amount("Seats in each vehicle", "riders", null, { min: 1, step: 1 }),
  objective: { label: "Aim for", choices: [["fleet", "The fewest vehicles"], ["cost", "The lowest cost"], ["distance", "The least driving"]] },
  depot: { label: "Vehicles start and end at", choices: [["central", "The busiest site"], ["local", "A home in each neighborhood"]] },
  max_vehicles: amount("Use at most", "vehicles", "If they are too few, as many people are served as can be.", { min: 1, step: 1, empty: "no limit" }),
  chargers: { label: "Sites with chargers", hint: "Names, with commas between them. If empty, vehicles charge at their depot." },
  travel: { label: "Travel times" },
  traffic: { label: "Traffic", choices: [["", "None: free roads all day"], ["rush-hour", "A weekday's rush hours (assumed)"]] },
  slowdown: amount("Slow every drive by", "%", "For a map that is too hopeful."),
  on_time: amount("Be on time on", "% of days", "Leaves slack for everyday delays. It may take more vehicles.", { min: 50, empty: "any" }),
  day_spread: amount("Whole days vary by", "%", "How much all of a day's drives are slower or faster together, as in rain."),
  leg_spread: amount("Each drive varies by", "%", "How much single drives differ besides, as at a red light."),
  matrix_time: { label: "The matrix's times are in", choices: [["", "What its header says, or seconds"], ["s", "Seconds"], ["min", "Minutes"], ["h", "Hours"]] },
  matrix_distance: { label: "Its distances are in", choices: [["", "What its header says, or meters"], ["m", "Meters"], ["km", "Kilometers"], ["mi", "Miles"]] },
  time_limit: amount("Search for up to", "seconds", "You can stop sooner, and keep the best plan so far.", { min: 0.1, empty: "auto" }),
  calendar: { label: "Calendar files", empty: "none" },
  time_zone: { label: "Time zone", choices: Intl.supportedValuesOf("timeZone").map((zone) => [zone, zone.replaceAll("_", " ")]) },
  calendar_from: { label: "First day", hint: "Today, if empty.", type: "date" },
  calendar_until: { label: "Last day", hint: "No end, if empty.", type: "date" },
  anonymous: { label: "Leave ids and exact homes out of the report, and write no papers that name riders", isSwitch: true },
  skip_bad_rows: { label: "Leave out rows that cannot be served", isSwitch: true },
  start_from: { label: "Keeps an earlier plan's pickups", isSwitch: true },
};

export const FILE_LABELS = { commuters: "Roster", sites: "Sites", shifts: "Shift codes", vehicles: "Vehicle table", stops: "Stops", traffic: "Traffic table", roads: "Road map", matrix: "Travel matrix" };

function describe(name, value) {
  const { choices, unit, empty, isSwitch } = FIELDS[name] ?? {};
  if (isSwitch || typeof value === "boolean") return value ? "Yes" : "No";
  if (name === "travel") return setup.travel.find((source) => source.name === value)?.label ?? value;
  const chosen = choices?.find(([choice]) => choice === (value ?? ""));
  if (chosen) return chosen[1];
  if (value == null) return empty ?? "–";
  if (typeof value === "number") return withUnit(value, unit);
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** A plan's files and options by label, each with its text and a key that is equal if they are. */
export function describeSettings(plan) {
  const files = Object.entries(plan.uploads).map(([field, name]) => {
    const key = plan.checksums[field];
    return [FILE_LABELS[field] ?? field, { key, text: `${name} (contents ${key.slice(0, 4)})` }];
  });
  const options = Object.keys({ ...FIELDS, ...setup.defaults }).map((name) => {
    const text = describe(name, valueOf(plan.options, name));
    return [FIELDS[name]?.label ?? name, { key: text, text }];
  });
  return new Map([...files, ...options]);
}
