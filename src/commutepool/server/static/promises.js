// What the draft's rules mean for a rider, as sentences.

import { valueOf } from "./setup.js";
import { counted, number } from "./words.js";

const EXAMPLE_DRIVE_MIN = 20;

export function promises(options) {
  const value = (name) => valueOf(options, name);
  const leeway = counted(value("flex"), "minute");
  const longest = EXAMPLE_DRIVE_MIN * (1 + value("detour") / 100) + value("extra_ride");
  const times = {
    shift: [`They reach work on time, and at most ${leeway} early.`, `They are picked up within ${leeway} after work ends.`],
    arrival: [`They arrive and leave within ${leeway} of their times, either way.`],
    pickup: [`They reach work at most ${leeway} late. A quick ride may arrive well ahead.`, `They leave within ${leeway} of their time, either way.`],
  };
  return [
    ...times[value("windows")],
    `A drive of ${EXAMPLE_DRIVE_MIN} minutes takes at most ${number(Number(longest.toFixed(1)))} in a shared vehicle.`,
    value("walk") ? `They walk at most ${number(value("walk"))} m to a stop.` : "They are picked up at the door.",
    value("on_time") && `Trips are on time on ${value("on_time")}% of ordinary days, on average.`,
  ].filter(Boolean);
}
