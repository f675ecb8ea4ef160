// The plan's columns (see map_data.py), and what the map, the timeline and the search all ask of them.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan-data").textContent);
const DAY_S = 86400;

function clock(seconds) {
  const days = Math.floor(seconds / DAY_S);
  const minutes = Math.floor((seconds - days * DAY_S) / 60);
  const text = `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
  return days ? `${text} (${days > 0 ? "+" : ""}${days} day)` : text;
}

const counted = (count, noun) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

/** The whole numbers from `start` up to `end`, which is left out. */
const range = (start, end) => Array.from({ length: Math.max(0, end - start) }, (_, offset) => start + offset);

/** The visits that a vehicle drives to: all but its first. */
const legsOf = (vehicle) => range(plan.starts[vehicle] + 1, plan.starts[vehicle + 1]);

/** The last position from `low` to `high` of a sorted array whose value is at most `value`, or `low`. */
function lastAtMost(values, value, low, high) {
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

const vehicleOf = (visit) => lastAtMost(plan.starts, visit, 0, plan.vehicles.length - 1);

/** Where a vehicle is: after `visit`, and `progress` of the way to the next. It drives just in time. */
function stateAt(vehicle, seconds) {
  const first = plan.starts[vehicle];
  const last = plan.starts[vehicle + 1] - 1;
  const visit = lastAtMost(plan.time, seconds, first, last);
  const underWay = visit < last && seconds >= plan.time[first];
  const left = plan.time[visit + 1] - seconds;
  const driving = underWay && left <= plan.drive[visit + 1];
  const aboard = underWay ? plan.aboard[visit] : 0;
  return { visit, aboard, busy: driving || aboard > 0, progress: driving ? 1 - left / plan.drive[visit + 1] : 0 };
}

/** The style sheet's color for a class, so that the canvases match their legends. */
function colorOf(name) {
  const swatch = document.querySelector(`.swatch.${name}`);
  return swatch && getComputedStyle(swatch).backgroundColor;
}

const LOAD_COLORS = [colorOf("empty"), ...plan.loads.map(colorOf)];

/** Size and clear a canvas, and return a context that draws in CSS pixels. */
function freshContext(canvas, width, height) {
  const [across, down] = [width, height].map((size) => Math.max(1, Math.round(size * devicePixelRatio)));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  return context;
}
