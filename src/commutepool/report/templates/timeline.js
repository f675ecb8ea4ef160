// Each vehicle's day as a row.

class Timeline {
  constructor(canvas, onPick) {
    const count = plan.vehicles.length;
    this.canvas = canvas;
    this.height = Math.round(Math.min(24 * count, Math.max(480, Math.min(1.5 * count, 900))));
    canvas.style.height = `${this.height}px`;
    canvas.onclick = (event) => onPick({ vehicle: Math.min(count - 1, Math.floor((event.offsetY / this.height) * count)) });
    for (let vehicle = 0; vehicle < count; vehicle += Math.ceil((16 * count) / this.height)) {
      const label = Object.assign(document.createElement("span"), { textContent: plan.vehicles[vehicle] });
      label.style.top = `${(100 * (vehicle + 0.5)) / count}%`;
      byId("timeline-labels").append(label);
    }
  }

  static fraction(seconds) {
    return (seconds - plan.day[0]) / (plan.day[1] - plan.day[0]);
  }

  draw() {
    const width = this.canvas.clientWidth;
    const context = freshContext(this.canvas, width, this.height);
    const row = this.height / plan.vehicles.length;
    const gap = row > 5 ? row / 6 : 0;
    plan.vehicles.forEach((_, vehicle) => {
      for (const visit of legsOf(vehicle)) {
        const aboard = plan.aboard[visit - 1];
        const from = aboard ? plan.time[visit - 1] : plan.time[visit] - plan.drive[visit];
        // Whole device pixels leave no seams between one stretch and the next.
        const [left, right] = [from, plan.time[visit]].map(
          (seconds) => Math.round(Timeline.fraction(seconds) * width * devicePixelRatio) / devicePixelRatio,
        );
        context.fillStyle = LOAD_COLORS[aboard];
        context.fillRect(left, vehicle * row + gap, right - left, row - 2 * gap);
      }
    });
    context.fillStyle = colorOf("charging");
    plan.charge.forEach((visit, at) => {
      const [left, right] = [plan.time[visit], plan.chargeUntil[at]].map((seconds) => Timeline.fraction(seconds) * width);
      context.fillRect(left, vehicleOf(visit) * row + gap, Math.max(1, right - left), row - 2 * gap);
    });
  }

  showTime(seconds) {
    byId("timeline-now").style.left = `${100 * Timeline.fraction(seconds)}%`;
  }

  /** Outline one vehicle's row, or none. */
  choose(vehicle) {
    const [outline, share] = [byId("timeline-row"), 100 / plan.vehicles.length];
    outline.hidden = vehicle === undefined;
    Object.assign(outline.style, { top: `${vehicle * share}%`, height: `${share}%` });
  }
}
