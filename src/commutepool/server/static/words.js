// Numbers and times as the page writes them.

export const number = (value) => value.toLocaleString("en-US");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export const withUnit = (value, unit) => `${number(value)}${!unit || unit.startsWith("%") ? "" : " "}${unit ?? ""}`;

export const duration = (seconds) =>
  seconds < 90 ? `${Number(seconds.toFixed(seconds < 10 ? 1 : 0))} s` : `${Number((seconds / 60).toFixed(1))} min`;

export const when = (time) => new Date(time).toLocaleString("en-US", { dateStyle: "medium", timeStyle: "short" });

export const STATES = { queued: "Waiting", running: "Searching", done: "Done", failed: "Failed" };
