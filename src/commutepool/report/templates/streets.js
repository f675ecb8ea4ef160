// The streets, water and place names under the routes (see model/backdrop.py). Scales are pixels for a kilometer.

class Streets {
  static LAND = "#f3f2ee";
  static WATER = "#b9d9e8";
  static AREAS = { park: "#dbe8d0", water: Streets.WATER };
  /**
   * From the bottom up. A line is drawn from the scale `from` on, `meters` wide but at least `least` pixels. A road is `far`
   * in color until it is wide enough for a `fill` within an `edge`.
   */
  static LINES = {
    stream: { from: 40, meters: 3, least: 0.8, far: Streets.WATER },
    river: { from: 0, meters: 14, least: 1.3, far: Streets.WATER },
    rail: { from: 15, meters: 2, least: 0.9, far: "#bdbab4", dashes: [6, 3] },
    lane: { from: 130, meters: 5, least: 0.7, far: "#dddad3", fill: "#fff", edge: "#dddad3" },
    street: { from: 11, meters: 13, least: 0.7, far: "#d8d5cd", fill: "#fff", edge: "#d8d5cd" },
    minor: { from: 4, meters: 19, least: 1, far: "#c9c5bb", fill: "#fff", edge: "#c9c5bb" },
    ramp: { from: 25, meters: 11, least: 0.9, far: "#dfc195", fill: "#f8e2bb", edge: "#dfc195" },
    major: { from: 0, meters: 24, least: 1.4, far: "#cfc4a7", fill: "#fdf7e1", edge: "#cfc4a7" },
    highway: { from: 0, meters: 26, least: 2.6, far: "#dfc195", fill: "#f8e2bb", edge: "#dfc195" },
  };
  /** In the order in which they get room. */
  static NAMES = {
    city: { from: 0, size: 15, weight: 600, color: "#55606b", margin: 6 },
    town: { from: 3, size: 13, weight: 600, color: "#5f6973", margin: 6 },
    village: { from: 12, size: 12, weight: 500, color: "#66707a", margin: 6 },
    highway: { from: 8, size: 10, weight: 600, color: "#8a6a36", margin: 3 },
    quarter: { from: 60, size: 11, color: "#6f7880", margin: 6 },
    river: { from: 20, size: 11, slant: "italic", color: "#427c99", margin: 3 },
    water: { from: 0, size: 11, slant: "italic", color: "#427c99", margin: 3 },
    major: { from: 45, size: 10.5, color: "#5d5a52", margin: 5 },
    minor: { from: 80, size: 10.5, color: "#5d5a52", margin: 5 },
    park: { from: 70, size: 10.5, slant: "italic", color: "#587a48", margin: 4 },
    street: { from: 220, size: 10, color: "#6b6860", margin: 3 },
    stream: { from: 220, size: 10, slant: "italic", color: "#427c99", margin: 3 },
  };

  decoded = {};

  /** A kind is decoded when it is first needed. */
  inView(kind, map) {
    this.decoded[kind] ??= plan.backdrop
      .filter((feature) => feature[0] === kind)
      .flatMap(([, name, lines]) => lines.map(decode).map((points) => ({ name, points, box: boxOf(points) })));
    const { box } = map;
    return this.decoded[kind].filter((line) => overlap(line.box, box));
  }

  draw(context, map) {
    if (!plan.backdrop.length) return;
    const { scale } = map.view;
    Object.assign(context, { fillStyle: Streets.LAND, lineJoin: "round", lineCap: "round" });
    context.fillRect(0, 0, map.width, map.height);
    for (const [kind, color] of Object.entries(Streets.AREAS)) {
      context.beginPath();
      for (const ring of this.inView(kind, map)) map.trace(context, ring.points);
      context.fillStyle = color;
      context.fill();
    }
    const layers = Object.entries(Streets.LINES).filter(([, style]) => scale >= style.from).map(([kind, style]) => {
      // Roads are drawn wider than they are from afar, and near their true width from close by.
      const width = Math.max(style.least, (style.meters / 6) * (scale / 150) ** 0.7);
      return { ...style, width, hasEdge: style.edge && width > 1.7, lines: this.inView(kind, map) };
    });
    const stroke = (lines, strokeStyle, lineWidth, dashes = []) => {
      Object.assign(context, { strokeStyle, lineWidth }).setLineDash(dashes);
      for (const line of lines) map.stroke(context, line.points);
    };
    // All edges go under all fills, so that roads open into one another.
    for (const { lines, hasEdge, edge, far, width, dashes } of layers) stroke(lines, hasEdge ? edge : far, hasEdge ? width + 1.3 : width, dashes);
    for (const { lines, hasEdge, fill, width } of layers) if (hasEdge) stroke(lines, fill, width);
    context.setLineDash([]);
  }

  name(labels, map) {
    const { scale } = map.view;
    const extent = ({ box }) => scale * Math.hypot(box[2] - box[0], box[3] - box[1]);
    for (const [kind, style] of Object.entries(Streets.NAMES)) {
      if (scale < style.from) continue;
      const named = this.inView(kind, map).filter((line) => line.name);
      for (const line of named.sort((a, b) => extent(b) - extent(a))) {
        const { name, points, box } = line;
        if (points.length === 1) {
          const [x, y] = map.pixel(points[0]);
          [0, -18, 18].some((down) => labels.write(name, [x, y + down], style));
        } else if (extent(line) < 5 * name.length + 10) {
          continue;
        } else if (kind in Streets.LINES) {
          labels.along(name, points.map((point) => map.pixel(point)), style);
        } else {
          const middle = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
          if (Streets.encloses(points, middle)) labels.write(name, map.pixel(middle), style);
        }
      }
    }
  }

  /** Whether a ray from the point crosses the ring an odd number of times. */
  static encloses(ring, [x, y]) {
    const crosses = ([east, south], at) => south > y !== ring[at][1] > y && x < east + ((y - south) * (ring[at][0] - east)) / (ring[at][1] - south);
    return ring.slice(1).filter(crosses).length % 2 === 1;
  }
}
