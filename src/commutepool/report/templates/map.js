// The map. Streets, routes and places are drawn once for each view, and the vehicles over them for each moment.

/** The home and the meeting point between which a ride's rider walks, in a list of one or none. */
function walkOf(ride) {
  const place = Math.max(plan.place[plan.pickup[ride]], plan.place[plan.dropoff[ride]]);
  return place >= plan.firstStop ? [[plan.rider[ride], place]] : [];
}

class RouteMap {
  static MOST_LEGS = 5000; // More would only darken the same pixels, so an even sample is drawn.
  static MOST_LABELS = 30;
  static MOST_SCALE = 4000; // Pixels for a kilometer.
  static WALK_COLOR = "#00795a";

  constructor(canvas, onPick) {
    Object.assign(this, { canvas, backdrop: document.createElement("canvas"), streets: new Streets(), seconds: 0, chosen: null });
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
    // A pinch on a touchpad arrives as the wheel with Ctrl. The wheel alone is left to scroll the page.
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(2 ** Math.max(-0.5, Math.min(0.5, -event.deltaY / 50)), [event.offsetX, event.offsetY]);
    };
  }

  /** Frame what is chosen, or else everything. */
  fit() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const points = this.chosen?.legs.length ? [...this.chosen.legs.flatMap(lineTo), ...this.chosen.places.map((place) => PLACES[place])] : PLACES;
    const [west, north, east, south] = boxOf(points);
    const scale = Math.min((this.width - 60) / Math.max(east - west, 0.5), (this.height - 60) / Math.max(south - north, 0.5));
    this.view = { x: (west + east) / 2, y: (north + south) / 2, scale: Math.max(scale, 0.001) };
    this.drawBackdrop();
  }

  /** What is under the pixel `[left, top]` stays there. */
  zoom(factor, [left, top] = [this.width / 2, this.height / 2]) {
    const scale = Math.min(this.view.scale * factor, RouteMap.MOST_SCALE);
    const shift = 1 / this.view.scale - 1 / scale;
    this.look({ x: this.view.x + (left - this.width / 2) * shift, y: this.view.y + (top - this.height / 2) * shift, scale });
  }

  /** Move at once with the old backdrop stretched, and draw a sharp one when the view comes to rest. */
  look(view) {
    this.view = view;
    this.draw();
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.drawBackdrop(), 150);
  }

  /** Pick out `legs` (visits), `vehicles` and the walks of `rides`, or nothing. The rides are by default those within the legs. */
  choose(chosen) {
    if (!chosen && !this.chosen) return;
    this.chosen = chosen;
    if (chosen) {
      const visits = new Set(chosen.legs.flatMap((leg) => [leg - 1, leg]));
      const rides = chosen.rides ?? range(0, plan.rider.length).filter((ride) => visits.has(plan.pickup[ride]) && visits.has(plan.dropoff[ride]));
      const places = new Set([...rides.flatMap(walkOf).flat(), ...[...visits].map((visit) => plan.place[visit])]);
      this.chosen = { ...chosen, rides, places: [...places] };
    }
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
      ...range(plan.sites, plan.firstStop).map((home) => [this.pixel(PLACES[home]), { home }]),
    ];
    let [best, least] = [null, 14];
    for (const [point, what] of spots) {
      const away = Math.hypot(point[0] - x, point[1] - y);
      if (away < least) [best, least] = [what, away];
    }
    return best;
  }

  /** The part of the plane that is in view, as a box. */
  get box() {
    const { x, y, scale } = this.view;
    const [across, down] = [this.width, this.height].map((size) => (size / 2 + 20) / scale);
    return [x - across, y - down, x + across, y + down];
  }

  /** Add a line to the context's path. */
  trace(context, line) {
    const { x, y, scale } = this.view;
    const [left, top] = [this.width / 2 - x * scale, this.height / 2 - y * scale];
    context.moveTo(left + line[0][0] * scale, top + line[0][1] * scale);
    for (let at = 1; at < line.length; at++) context.lineTo(left + line[at][0] * scale, top + line[at][1] * scale);
  }

  stroke(context, line) {
    context.beginPath();
    this.trace(context, line);
    context.stroke();
  }

  dot(context, point, radius) {
    context.beginPath();
    context.arc(...point, radius, 0, 2 * Math.PI);
    context.fill();
  }

  drawBackdrop() {
    const context = freshContext(this.backdrop, this.width, this.height);
    const labels = new Labels(context, this.width, this.height);
    this.streets.draw(context, this);
    this.drawRoutes(context);
    this.drawHomes(context);
    if (this.chosen) this.drawChosen(context);
    this.drawSites(context, labels);
    this.nameStops(labels);
    this.streets.name(labels, this);
    this.backdropView = this.view;
    this.draw();
  }

  /** A road that many take is darker. Over streets it stays light enough to read their names. */
  drawRoutes(context) {
    const legs = plan.vehicles.flatMap((_, vehicle) => legsOf(vehicle));
    const stride = Math.ceil(legs.length / RouteMap.MOST_LEGS) | 1;
    const crowd = Math.sqrt(legs.length / stride);
    const hasStreets = plan.backdrop.length > 0;
    if (hasStreets && this.chosen) return;
    context.strokeStyle = this.chosen ? "#c5ced6" : hasStreets ? "#6ba3d1" : "#8aa3b8";
    context.lineWidth = legs.length > 2000 ? 1 / devicePixelRatio : hasStreets ? (this.view.scale > 150 ? 2.5 : 1.6) : 1;
    context.globalAlpha = Math.min(0.6, (plan.shape.length ? 14 : 6) / crowd);
    for (let at = 0; at < legs.length; at += stride) this.stroke(context, lineTo(legs[at]));
  }

  drawHomes(context) {
    const isCrowded = PLACES.length > 1500 && this.view.scale < 120;
    const isClose = this.view.scale > 150;
    context.globalAlpha = this.chosen ? 0.25 : isCrowded ? 0.4 : 0.8;
    if (!isCrowded) this.drawWalks(context, range(0, plan.rider.length), isClose ? 1.5 : 1);
    context.fillStyle = colorOf("home");
    for (const home of PLACES.slice(plan.sites, plan.firstStop)) this.dot(context, this.pixel(home), isCrowded ? 1 : isClose ? 2.5 : 1.8);
    if (!this.chosen && !isCrowded) context.globalAlpha = 1;
    this.drawStops(context, range(plan.firstStop, PLACES.length), isCrowded ? 1.3 : isClose ? 4 : 2.5);
    context.globalAlpha = 1;
  }

  /** A walk is drawn straight, as only its length is known. */
  drawWalks(context, rides, lineWidth) {
    Object.assign(context, { strokeStyle: RouteMap.WALK_COLOR, lineWidth, lineCap: "round" });
    context.setLineDash([lineWidth / 2, 2 * lineWidth]);
    for (const [home, stop] of new Map(rides.flatMap(walkOf).map((walk) => [String(walk), walk])).values()) {
      this.stroke(context, [PLACES[home], PLACES[stop]]);
    }
    context.setLineDash([]);
  }

  drawStops(context, stops, radius) {
    Object.assign(context, { fillStyle: "#fff", strokeStyle: RouteMap.WALK_COLOR, lineWidth: radius / 2 });
    for (const stop of stops) {
      this.dot(context, this.pixel(PLACES[stop]), radius);
      context.stroke();
    }
  }

  drawChosen(context) {
    const load = (visit) => plan.aboard[visit - 1];
    const legs = [...this.chosen.legs].sort((a, b) => load(a) - load(b));
    Object.assign(context, { lineWidth: 6, lineJoin: "round", lineCap: "round", strokeStyle: "#fff" });
    for (const visit of legs) this.stroke(context, lineTo(visit));
    context.lineWidth = 3.5;
    for (const visit of legs) {
      context.strokeStyle = LOAD_COLORS[load(visit)];
      this.stroke(context, lineTo(visit));
    }
    this.drawWalks(context, this.chosen.rides, 2);
    context.fillStyle = colorOf("home");
    for (const place of this.chosen.places) if (place >= plan.sites && place < plan.firstStop) this.dot(context, this.pixel(PLACES[place]), 3.5);
    this.drawStops(context, this.chosen.places.filter((place) => place >= plan.firstStop), 4.5);
  }

  drawSites(context, labels) {
    const ink = colorOf("site");
    const spots = range(0, plan.sites).map((site) => this.pixel(PLACES[site]));
    for (const [site, [x, y]] of spots.entries()) {
      const diamond = new Path2D(`M${x} ${y - 6}l6 6-6 6-6-6z`);
      const isGuess = plan.unplaced.includes(site);
      Object.assign(context, { fillStyle: isGuess ? "#fff" : ink, strokeStyle: isGuess ? ink : "#fff", lineWidth: 1.5 });
      context.fill(diamond);
      context.stroke(diamond);
      labels.reserve([x - 5, y - 5, x + 5, y + 5]);
    }
    for (const [site, [x, y]] of spots.slice(0, RouteMap.MOST_LABELS).entries()) {
      // A name is written only where it clearly belongs to this site.
      if (spots.some(([east, south], other) => other !== site && Math.hypot(east - x, south - y) < 12)) continue;
      labels.beside(plan.names[site], [x, y], { size: 13, weight: 700, color: ink });
    }
  }

  nameStops(labels) {
    const stops = this.chosen?.places.filter((place) => place >= plan.firstStop) ?? range(plan.firstStop, PLACES.length);
    if (stops.length > 2 && this.view.scale < (this.chosen ? 250 : 600)) return;
    for (const stop of stops) {
      labels.beside(plan.names[stop], this.pixel(PLACES[stop]), { size: 11, weight: 600, color: RouteMap.WALK_COLOR });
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
