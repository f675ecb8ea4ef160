// The homes and sites, drawn from their coordinates alone, so that nothing is asked of a map service.

import { el } from "./dom.js";
import { counted, number } from "./words.js";

const [MARGIN, KM_PER_DEGREE] = [30, 111.2];
const COLORS = { home: "#0072b2", faulty: "#d55e00", site: "#16222e", grid: "#e8edf1" };

export function homesMap({ homes, sites }) {
  const located = sites.filter((site) => site.lat != null);
  if (!homes.length) return el("p", { class: "map empty hint" }, "The map appears once homes have coordinates.");
  const canvas = el("canvas", { class: "map", role: "img", "aria-label": `A map of ${counted(homes.length, "home")} and ${counted(located.length, "site")}` });
  const key = (kind, text) => el("li", {}, el("i", { class: kind }), text);
  new ResizeObserver(() => canvas.clientWidth && draw(canvas, homes, located)).observe(canvas);
  return [canvas, el("ul", { class: "legend hint" }, key("home", "Home"), homes.some((home) => home.is_faulty) && key("faulty", "Row with a fault"), key("site", "Site"))];
}

function draw(canvas, homes, sites) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "600 12px system-ui, sans-serif";

  // A mistyped home may lie on another continent, so faulty rows do not set the frame.
  const sound = homes.filter((home) => !home.is_faulty);
  const framed = [...(sound.length ? sound : homes), ...sites];
  const { lat: lat0, lon: lon0 } = framed[0];
  const east = ({ lon }) => (((lon - lon0 + 540) % 360) - 180) * Math.cos((lat0 * Math.PI) / 180) * KM_PER_DEGREE;
  const north = ({ lat }) => (lat - lat0) * KM_PER_DEGREE;
  const span = (axis) => framed.reduce(([low, high], point) => [Math.min(low, axis(point)), Math.max(high, axis(point))], [0, 0]);
  const [[left, right], [bottom, top]] = [span(east), span(north)];
  const perKm = Math.min((width - 2 * MARGIN) / Math.max(right - left, 0.5), (height - 2 * MARGIN) / Math.max(top - bottom, 0.5));
  const at = (point) => [width / 2 + (east(point) - (left + right) / 2) * perKm, height / 2 - (north(point) - (bottom + top) / 2) * perKm];

  const roughKm = 50 / perKm;
  const gridKm = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(roughKm))).find((km) => km >= roughKm);
  pen.fillStyle = COLORS.grid;
  for (let x = 12; x < width; x += gridKm * perKm) pen.fillRect(Math.round(x), 0, 1, height);
  for (let y = height - 12; y > 0; y -= gridKm * perKm) pen.fillRect(0, Math.round(y), width, 1);

  const radius = homes.length > 1500 ? 1.6 : 3.2;
  for (const home of [...sound, ...homes.filter((each) => each.is_faulty)]) {
    pen.fillStyle = home.is_faulty ? COLORS.faulty : `${COLORS.home}99`;
    pen.beginPath();
    pen.arc(...at(home), home.is_faulty ? 4.5 : radius, 0, 7);
    pen.fill();
  }
  Object.assign(pen, { fillStyle: COLORS.site, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
  drawSites(pen, sites.map((site) => [site.name, ...at(site)]), width);
  pen.fillRect(12, height - 13, gridKm * perKm, 2);
  pen.fillText(`${number(gridKm)} km`, 14, height - 18);
}

function drawSites(pen, sites, width) {
  const taken = sites.map(([, x, y]) => [x - 5, y, 10]);
  for (const [, x, y] of sites) {
    const diamond = new Path2D(`M${x} ${y - 6}l6 6l-6 6l-6 -6z`);
    pen.stroke(diamond);
    pen.fill(diamond);
  }
  for (const [name, x, y] of sites) {
    const length = pen.measureText(name).width;
    const isFree = (from) => from > 0 && from + length < width &&
      taken.every(([other, otherY, size]) => Math.abs(otherY - y) > 13 || from > other + size || from + length < other);
    const from = [x + 10, x - 10 - length].find(isFree);
    if (from === undefined) continue;
    taken.push([from, y, length]);
    pen.strokeText(name, from, y + 4);
    pen.fillText(name, from, y + 4);
  }
}
