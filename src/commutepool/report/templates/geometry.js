// The map's plane, and the plan's places and drives on it.

const KM_PER_DEGREE = 111.195;
const [ORIGIN_LAT, ORIGIN_LON] = plan.points[plan.sites];
const EAST_SCALE = Math.cos((ORIGIN_LAT * Math.PI) / 180);

/** Kilometers east and south of the first home. */
function project(lat, lon) {
  const east = ((lon - ORIGIN_LON + 540) % 360) - 180;
  return [east * EAST_SCALE * KM_PER_DEGREE, (ORIGIN_LAT - lat) * KM_PER_DEGREE];
}

const PLACES = plan.points.map(([lat, lon]) => project(lat, lon));

/** The points of an encoded polyline. */
function decode(text) {
  let at = 0;
  function next() {
    let bits = 0;
    for (let shift = 0, group = 32; group >= 32; shift += 5) {
      group = text.charCodeAt(at++) - 63;
      bits |= (group & 31) << shift;
    }
    return (bits & 1 ? ~(bits >> 1) : bits >> 1) / 1e5;
  }
  const line = [];
  for (let lat = 0, lon = 0; at < text.length; ) line.push(project((lat += next()), (lon += next())));
  return line;
}

/** The points of the drive to a visit: its road, between its two places. */
const lineTo = (visit) => [PLACES[plan.place[visit - 1]], ...decode(plan.shape[visit] ?? ""), PLACES[plan.place[visit]]];

/** West, north, east and south. */
function boxOf(points) {
  let [west, north, east, south] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of points) {
    west = Math.min(west, point[0]);
    north = Math.min(north, point[1]);
    east = Math.max(east, point[0]);
    south = Math.max(south, point[1]);
  }
  return [west, north, east, south];
}

const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

function pointAlong(line, progress) {
  const lengths = line.slice(1).map(([x, y], at) => Math.hypot(x - line[at][0], y - line[at][1]));
  let left = progress * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length) return line[at].map((from, axis) => from + ((line[at + 1][axis] - from) * left) / length);
    left -= length;
  }
  return line.at(-1);
}
