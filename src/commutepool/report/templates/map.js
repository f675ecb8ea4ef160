// The map. Routes and places are drawn once for each view, and the vehicles over them for each moment.

const KM_PER_DEGREE = 111.195;
const [ORIGIN_LAT, ORIGIN_LON] = plan.points[plan.sites];
const EAST_SCALE = Math.cos((ORIGIN_LAT * Math.PI) / 180);

/** Kilometers east and south of the first home. */
function project(lat, lon) {
  const east = ((lon - ORIGIN_LON + 540) % 360) - 180;
  return [east * EAST_SCALE * KM_PER_DEGREE, (ORIGIN_LAT - lat) * KM_PER_DEGREE];
}

const PLACES = plan.points.map(([lat, lon]) => project(lat, lon));

/** The points of the drive to a visit: its road, an encoded polyline, between its two places. */
function lineTo(visit) {
  const text = plan.shape[visit] ?? "";
  let at = 0;
  function next() {
    let bits = 0;
    for (let shift = 0, group = 32; group >= 32; shift += 5) {
      group = text.charCodeAt(at++) - 63;
      bits |= (group & 31) << shift;
    }
    return (bits & 1 ? ~(bits >> 1) : bits >> 1) / 1e5;
  }
  const line = [PLACES[plan.place[visit - 1]]];
  for (let lat = 0, lon = 0; at < text.length; ) line.push(project((lat += next()), (lon += next())));
  line.push(PLACES[plan.place[visit]]);
  return line;
}

function pointAlong(line, progress) {
  const lengths = line.slice(1).map(([x, y], at) => Math.hypot(x - line[at][0], y - line[at][1]));
  let left = progress * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length) return line[at].map((from, axis) => from + ((line[at + 1][axis] - from) * left) / length);
    left -= length;
  }
  return line.at(-1);
}

class RouteMap {
  static MOST_LEGS = 5000; // More would only darken the same pixels, so an even sample is drawn.
  static MOST_LABELS = 30;

  constructor(canvas, onPick) {
    Object.assign(this, { canvas, backdrop: document.createElement("canvas"), seconds: 0, chosen: null });
    let drag = null;
    canvas.onpointerdown = (event) => {
      drag = { x: event.clientX, y: event.clientY, view: this.view, moved: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!drag) return;
      const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
      drag.moved ||= Math.hypot(dx, dy) > 4;
      const { x, y, scale } = drag.view;
      if (drag.moved) this.look({ x: x - dx / scale, y: y - dy / scale, scale });
    };
    canvas.onpointerup = (event) => {
      if (drag && !drag.moved) onPick(this.nearest(event.offsetX, event.offsetY));
      drag = null;
    };
    canvas.onpointercancel = () => (drag = null);
  }

  /** Frame what is chosen, or else everything. */
  fit() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const points = this.chosen?.legs.length ? this.chosen.legs.flatMap(lineTo) : PLACES;
    const extent = (axis) => [Math.min, Math.max].map((pick) => points.reduce((a, p) => pick(a, p[axis]), points[0][axis]));
    const [[west, east], [north, south]] = [extent(0), extent(1)];
    const scale = Math.min((this.width - 60) / Math.max(east - west, 0.5), (this.height - 60) / Math.max(south - north, 0.5));
    this.view = { x: (west + east) / 2, y: (north + south) / 2, scale: Math.max(scale, 0.001) };
    this.drawBackdrop();
  }

  zoom(factor) {
    this.look({ ...this.view, scale: this.view.scale * factor });
  }

  /** Move at once with the old backdrop stretched, and draw a sharp one when the view comes to rest. */
  look(view) {
    this.view = view;
    this.draw();
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.drawBackdrop(), 150);
  }

  /** Pick out `legs` (visits) and `vehicles`, or nothing. */
  choose(chosen) {
    if (!chosen && !this.chosen) return;
    this.chosen = chosen;
    this.fit();
  }

  pixel([x, y]) {
    const { view } = this;
    return [(x - view.x) * view.scale + this.width / 2, (y - view.y) * view.scale + this.height / 2];
  }

  /** The vehicle or the home under a pointer. */
  nearest(x, y) {
    const spots = [
      ...this.positions.map((point, vehicle) => [point, { vehicle }]),
      ...range(plan.sites, PLACES.length).map((home) => [this.pixel(PLACES[home]), { home }]),
    ];
    let [best, least] = [null, 14];
    for (const [point, what] of spots) {
      const away = Math.hypot(point[0] - x, point[1] - y);
      if (away < least) [best, least] = [what, away];
    }
    return best;
  }

  stroke(context, visit) {
    context.beginPath();
    for (const point of lineTo(visit)) context.lineTo(...this.pixel(point));
    context.stroke();
  }

  dot(context, point, radius) {
    context.beginPath();
    context.arc(...point, radius, 0, 2 * Math.PI);
    context.fill();
  }

  drawBackdrop() {
    const context = freshContext(this.backdrop, this.width, this.height);
    const legs = plan.vehicles.flatMap((_, vehicle) => legsOf(vehicle));
    const stride = Math.ceil(legs.length / RouteMap.MOST_LEGS) | 1;
    const crowd = Math.sqrt(legs.length / stride);
    context.strokeStyle = this.chosen ? "#c5ced6" : "#8aa3b8";
    context.lineWidth = legs.length > 2000 ? 1 / devicePixelRatio : 1;
    context.globalAlpha = Math.min(0.6, (plan.shape.length ? 14 : 6) / crowd);
    for (let at = 0; at < legs.length; at += stride) this.stroke(context, legs[at]);
    context.globalAlpha = this.chosen ? 0.25 : PLACES.length > 1500 ? 0.4 : 0.8;
    context.fillStyle = colorOf("home");
    for (const home of PLACES.slice(plan.sites)) this.dot(context, this.pixel(home), PLACES.length > 1500 ? 1 : 2);

    Object.assign(context, { globalAlpha: 1, lineWidth: 2.5, lineJoin: "round" });
    const load = (visit) => plan.aboard[visit - 1];
    const chosen = [...(this.chosen?.legs ?? [])].sort((a, b) => load(a) - load(b));
    for (const visit of chosen) {
      context.strokeStyle = LOAD_COLORS[load(visit)];
      this.stroke(context, visit);
    }
    for (const visit of chosen.flatMap((leg) => [leg - 1, leg])) this.dot(context, this.pixel(PLACES[plan.place[visit]]), 3);
    this.drawSites(context);
    this.backdropView = this.view;
    this.draw();
  }

  drawSites(context) {
    const ink = colorOf("site");
    const spots = range(0, plan.sites).map((site) => this.pixel(PLACES[site]));
    const taken = spots.map(([x, y]) => [x - 5, x + 5, y]);
    context.font = "600 12px system-ui, sans-serif";
    for (const site of range(0, plan.sites)) {
      const [x, y] = spots[site];
      const diamond = new Path2D(`M${x} ${y - 5}l5 5-5 5-5-5z`);
      Object.assign(context, { fillStyle: plan.unplaced.includes(site) ? "#fff" : ink, strokeStyle: ink, lineWidth: 1.5 });
      context.fill(diamond);
      context.stroke(diamond);
      // A name is written only where it clearly belongs to this site, and covers no other.
      if (site >= RouteMap.MOST_LABELS) continue;
      if (spots.some(([east, south], other) => other !== site && Math.hypot(east - x, south - y) < 12)) continue;
      const [left, right] = [x + 9, x + 9 + context.measureText(plan.names[site]).width];
      if (taken.some(([from, to, row]) => from < right && left < to && Math.abs(row - y) < 13)) continue;
      taken.push([left, right, y]);
      Object.assign(context, { fillStyle: ink, strokeStyle: "#fff", lineWidth: 3 });
      context.strokeText(plan.names[site], left, y + 4);
      context.fillText(plan.names[site], left, y + 4);
    }
  }

  draw() {
    const context = freshContext(this.canvas, this.width, this.height);
    const { x, y, scale } = this.backdropView;
    const stretch = this.view.scale / scale;
    const corner = this.pixel([x - this.width / 2 / scale, y - this.height / 2 / scale]);
    context.drawImage(this.backdrop, ...corner, this.width * stretch, this.height * stretch);

    const [idle, radius] = [colorOf("idle"), plan.vehicles.length > 100 ? 3.5 : 7];
    Object.assign(context, { strokeStyle: "#fff", lineWidth: radius / 3.5 });
    this.positions = plan.vehicles.map((_, vehicle) => {
      const { visit, aboard, busy, progress } = stateAt(vehicle, this.seconds);
      const point = this.pixel(progress ? pointAlong(lineTo(visit + 1), progress) : PLACES[plan.place[visit]]);
      if (this.chosen && !this.chosen.vehicles.includes(vehicle)) return [NaN, NaN];
      context.fillStyle = busy ? LOAD_COLORS[aboard] : idle;
      this.dot(context, point, this.chosen ? 8 : busy ? radius : 0.7 * radius);
      context.stroke();
      return point;
    });
    this.drawScale(context);
  }

  drawScale(context) {
    const most = 110 / this.view.scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const km = [5, 2, 1].map((factor) => factor * power).find((length) => length <= most) ?? power;
    Object.assign(context, { fillStyle: colorOf("home"), font: "12px system-ui, sans-serif" });
    context.fillRect(12, this.height - 12, km * this.view.scale, 2);
    context.fillText(km < 1 ? `${Math.round(km * 1000)} m` : `${km} km`, 12, this.height - 17);
  }
}
