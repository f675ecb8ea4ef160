// Ties the map, the timeline, the search and the slider to one moment of the day.

const PLAY_SPEED = 600; // seconds of the day in one second
const slider = byId("time");
const map = new RouteMap(byId("map"), (what) => (what ? search.pick(what) : search.clear()));
const timeline = new Timeline(byId("timeline"), (what) => {
  search.pick(what);
  byId("map").scrollIntoView({ behavior: "smooth", block: "nearest" });
});
const search = new Search(byId("search"), (day) => {
  map.choose(day);
  timeline.choose(day?.vehicles[0]);
  if (day) showTime(plan.time[day.legs[0] - 1]);
});

function activityAt(seconds) {
  const states = plan.vehicles.map((_, vehicle) => stateAt(vehicle, seconds));
  return { states, busy: states.filter((state) => state.busy).length, aboard: states.reduce((sum, state) => sum + state.aboard, 0) };
}

function showTime(seconds) {
  const { states, busy, aboard } = activityAt(seconds);
  slider.value = map.seconds = seconds;
  slider.setAttribute("aria-valuetext", (byId("clock").textContent = clock(seconds)));
  byId("status").textContent =
    `At ${clock(seconds)}: ${busy.toLocaleString("en-US")} of ${counted(plan.vehicles.length, "vehicle")} busy, ` +
    `and ${counted(aboard, "rider")} aboard.`;
  search.showOnTheRoad(states);
  timeline.showTime(seconds);
  map.draw();
}

let frame = null;
function setPlaying(playing) {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (map.seconds >= plan.day[1]) showTime(plan.day[0]);
  let before = null;
  const advance = (now) => {
    showTime(Math.min(plan.day[1], map.seconds + (PLAY_SPEED * Math.min(now - (before ?? now), 200)) / 1000));
    before = now;
    if (map.seconds < plan.day[1]) frame = requestAnimationFrame(advance);
    else setPlaying(false);
  };
  frame = requestAnimationFrame(advance);
}

function layOut() {
  if (map.width === map.canvas.clientWidth) return; // A phone also resizes when its address bar hides.
  map.fit();
  timeline.draw();
}

slider.oninput = () => showTime(Number(slider.value));
byId("play").onclick = () => setPlaying(frame === null);
byId("zoom-in").onclick = () => map.zoom(2);
byId("zoom-out").onclick = () => map.zoom(0.5);
byId("zoom-fit").onclick = () => map.fit();
addEventListener("resize", layOut);

layOut();
// Open on the moment with the most riders aboard.
const moments = range(plan.day[0] / 300, plan.day[1] / 300).map((step) => [activityAt(300 * step).aboard, 300 * step]);
showTime(moments.reduce((best, moment) => (moment[0] > best[0] ? moment : best))[1]);
