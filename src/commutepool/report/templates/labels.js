// Writes names on the map, each only where it covers none that came before.

class Labels {
  constructor(context, width, height) {
    Object.assign(this, { context, width, height, written: new Map() });
    // The zoom buttons, the scale and the credit.
    this.taken = [[width - 130, 0, width, 42], [0, height - 32, 125, height], [width - 190, height - 18, width, height]];
  }

  reserve(box) {
    this.taken.push(box);
  }

  measure(text, { size, weight = 400, slant = "" }) {
    this.context.font = `${slant} ${weight} ${size}px system-ui, sans-serif`;
    return this.context.measureText(text).width;
  }

  /** Center a name on a pixel, if there is room and the same name is not near. Gives whether it did. */
  write(text, [x, y], style, angle = 0) {
    if (this.written.get(text)?.some(([east, south]) => Math.hypot(east - x, south - y) < 280)) return false;
    const { context } = this;
    const length = this.measure(text, style);
    const radius = style.size / 2 + (style.margin ?? 0);
    // A slanted name is covered by a row of squares.
    const steps = Math.ceil(length / style.size);
    const boxes = range(0, steps + 1).map((step) => {
      const along = (step / steps - 0.5) * Math.max(length - style.size, 0);
      const [east, south] = [x + along * Math.cos(angle), y + along * Math.sin(angle)];
      return [east - radius, south - radius, east + radius, south + radius];
    });
    const isInView = (box) => box[0] > 0 && box[1] > 0 && box[2] < this.width && box[3] < this.height;
    if (!boxes.every((box) => isInView(box) && !this.taken.some((other) => overlap(box, other)))) return false;
    this.taken.push(...boxes);
    this.written.set(text, [...(this.written.get(text) ?? []), [x, y]]);
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    Object.assign(context, { fillStyle: style.color, strokeStyle: "#fffe", lineWidth: 3, lineJoin: "round", textAlign: "center", textBaseline: "middle" });
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    return true;
  }

  /** To the right of a marker, or else to its left. */
  beside(text, [x, y], style) {
    const away = 11 + this.measure(text, style) / 2;
    return this.write(text, [x + away, y], style) || this.write(text, [x - away, y], style);
  }

  /** On each stretch of a line of pixels that is long and straight enough, if there is room. */
  along(text, line, style) {
    const length = this.measure(text, style) + 8;
    const STEP = 12;
    const points = [];
    for (let at = 1, ahead = 0; at < line.length; at++) {
      const [[x, y], [east, south]] = [line[at - 1], line[at]];
      const span = Math.hypot(east - x, south - y);
      for (; ahead < span; ahead += STEP) points.push([x + ((east - x) * ahead) / span, y + ((south - y) * ahead) / span]);
      ahead -= span;
    }
    const half = Math.ceil(length / STEP / 2);
    // From the middle on, where a short street's name belongs, and then the part before it.
    const middles = range(half, points.length - half);
    for (const at of [...middles.splice(middles.length >> 1), ...middles]) {
      const [[x, y], middle, [east, south]] = [points[at - half], points[at], points[at + half]];
      if (middle[0] < 0 || middle[1] < 0 || middle[0] > this.width || middle[1] > this.height) continue;
      const center = [(x + east) / 2, (y + south) / 2];
      const isStraight = Math.hypot(east - x, south - y) > 0.97 * 2 * half * STEP && Math.hypot(center[0] - middle[0], center[1] - middle[1]) < 4;
      if (isStraight) this.write(text, center, style, Math.atan((south - y) / (east - x)));
    }
  }
}
