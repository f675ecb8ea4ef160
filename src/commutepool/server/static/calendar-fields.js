// The riders' calendar files: on which days, and in which time zone.

import { el } from "./dom.js";
import { draft, setOption } from "./draft.js";
import { labeled, optionControl, radioCards } from "./option-controls.js";

const OWN_DAYS = "table";
const SPAN = ["calendar_from", "calendar_until"];

const isDate = (text) => /^\d{4}-\d\d-\d\d$/.test(text);
const kindOf = (calendar) => (!calendar ? "none" : calendar === OWN_DAYS ? OWN_DAYS : isDate(calendar) ? "date" : "weekly");

function tomorrow() {
  const now = new Date();
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + 1)).toISOString().slice(0, 10);
}

export function calendarFields(changed) {
  const days = draft.table.days.filter(Boolean);
  const [kind, isSeveral, hasDates] = [kindOf(draft.options.calendar), days.length > 1, days.some(isDate)];
  const kinds = [
    ["none", "None", "Run sheets and slips are enough."],
    (kind === "weekly" || !isSeveral) && ["weekly", "Every week", "On the weekdays that you name."],
    (kind === OWN_DAYS || days.length > 0) && [OWN_DAYS, "As in the roster", "Each date once, and each weekday weekly."],
    (kind === "date" || !(isSeveral && hasDates)) && ["date", ...(isSeveral ? ["For one week", "The seven days from a date."] : ["On one date", "For that day alone."])],
  ];
  const repeats = (chosen) => chosen === "weekly" || (chosen === OWN_DAYS && !days.every(isDate));
  function choose(chosen) {
    const calendar = { weekly: "Mon-Fri", date: tomorrow(), [OWN_DAYS]: OWN_DAYS }[chosen];
    setOption("calendar", calendar);
    setOption("time_zone", calendar && (draft.options.time_zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone));
    if (!repeats(chosen)) SPAN.forEach((name) => setOption(name, null));
    changed();
  }
  const when = (label, type, hint) => labeled("calendar", label,
    el("input", { id: "calendar", type, required: true, value: draft.options.calendar, oninput: ({ target }) => target.value && setOption("calendar", target.value) }), hint);
  return [
    radioCards("calendars", "A calendar file for each rider", kinds.filter(Boolean), kind, choose),
    kind !== "none" && el("div", { class: "fields" },
      kind === "weekly" && when("Weekdays", "text", "Such as Mon-Fri, or Mon,Wed."),
      kind === "date" && when(isSeveral ? "The week begins on" : "Date", "date"),
      optionControl("time_zone"),
      repeats(kind) && SPAN.map((name) => optionControl(name))),
  ];
}
