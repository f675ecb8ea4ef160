// The search box, and the day of the rider or the vehicle that it finds. Names only ever become text nodes.

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const row = (...cells) => element("tr", ...cells.map((cell) => element("td", cell)));
const minutes = (seconds) => `${Math.round(seconds / 60)} min`;
const isOutbound = (ride) => plan.place[plan.pickup[ride]] < plan.sites;
const riderOf = (ride) => plan.rider[ride];
const isHome = (place) => place >= plan.sites && place < plan.firstStop;
const placeOf = (visit) => (isHome(plan.place[visit]) ? "home" : plan.names[plan.place[visit]]);

/** Finds a `{home}`, a `{vehicle}` or, for someone with no ride at all, an `{unserved}` id. */
class Search {
  static MOST_MATCHES = 8;
  static MOST_ON_THE_ROAD = 14;

  constructor(input, onChoose) {
    Object.assign(this, { input, onChoose, rides: range(0, plan.pickup.length) });
    const served = new Set(plan.names.slice(plan.sites, plan.firstStop));
    const unserved = new Set(plan.unserved.map(([id]) => id).filter((id) => !served.has(id)));
    this.entries = [
      ...range(plan.sites, plan.firstStop).map((home) => ({ home })),
      ...plan.vehicles.map((_, vehicle) => ({ vehicle })),
      ...[...unserved].map((id) => ({ unserved: id })),
    ].map((what) => ({ what, key: Search.nameOf(what).toLowerCase() }));
    input.placeholder = `${plan.names[plan.sites]} or ${plan.vehicles[0]}`;
    input.oninput = () => this.look();
    this.offerExamples();
  }

  static nameOf(what) {
    return what.unserved ?? plan.names[what.home] ?? plan.vehicles[what.vehicle];
  }

  link(what) {
    const button = element("button", Search.nameOf(what));
    return Object.assign(button, { className: "link", onclick: () => this.pick(what) });
  }

  offerExamples() {
    byId("matches").replaceChildren("Type an id, click the map, or try", this.link({ home: plan.sites }), this.link({ vehicle: 0 }));
  }

  pick(what) {
    this.input.value = Search.nameOf(what);
    byId("matches").replaceChildren(Object.assign(element("button", "Show everyone"), { className: "link", onclick: () => this.clear() }));
    this.show(what);
  }

  clear() {
    this.input.value = "";
    this.look();
  }

  look() {
    const typed = this.input.value.trim();
    const text = typed.toLowerCase();
    const matches = text ? this.entries.filter(({ key }) => key.includes(text)) : [];
    const best =
      matches.find(({ what }) => Search.nameOf(what) === typed) ??
      matches.find(({ key }) => key === text) ??
      (matches.length === 1 ? matches[0] : null);
    const others = matches.filter((match) => match !== best);
    const links = others.slice(0, Search.MOST_MATCHES).map(({ what }) => this.link(what));
    if (others.length > links.length) links.push(`and ${others.length - links.length} more`);
    byId("matches").replaceChildren(...(matches.length ? links : ["No rider or vehicle has that id."]));
    if (!text) this.offerExamples();
    this.show(best?.what);
  }

  show(what) {
    const day = what && (what.vehicle === undefined ? this.riderDay(what) : this.vehicleDay(what.vehicle));
    byId("found").replaceChildren(...(what ? [element("h3", Search.nameOf(what)), ...day.content] : []));
    this.onChoose(day?.legs.length ? day : null);
  }

  /** Until something is searched for, the panel lists the busy vehicles of the moment. */
  showOnTheRoad(states) {
    const busy = range(0, states.length).filter((vehicle) => states[vehicle].busy);
    const rows = busy.slice(0, Search.MOST_ON_THE_ROAD).map((vehicle) => {
      const { visit, aboard } = states[vehicle];
      const swatch = Object.assign(element("i"), { className: `swatch ${aboard ? plan.loads[aboard - 1] : "empty"}` });
      const next = `${placeOf(visit + 1)} at ${clock(plan.time[visit + 1])}`;
      return row(element("span", swatch, this.link({ vehicle })), aboard ? counted(aboard, "rider") : "empty", next);
    });
    if (busy.length > rows.length) rows.push(row("", "", `and ${busy.length - rows.length} more`));
    byId("on-the-road").replaceChildren(...(rows.length ? [element("h3", "On the road, and next stop"), element("table", ...rows)] : []));
  }

  riderDay(what) {
    const rides = this.rides.filter((ride) => riderOf(ride) === what.home);
    rides.sort((a, b) => plan.time[plan.pickup[a]] - plan.time[plan.pickup[b]]);
    const missed = plan.unserved.filter(([id]) => id === Search.nameOf(what));
    return {
      content: [
        ...rides.flatMap((ride) => this.describeRide(ride)),
        ...missed.map(([, trip, reason]) => element("p", `The ${trip} trip is not served: ${reason}`)),
      ],
      legs: rides.flatMap((ride) => range(plan.pickup[ride] + 1, plan.dropoff[ride] + 1)),
      vehicles: rides.map((ride) => vehicleOf(plan.pickup[ride])),
    };
  }

  describeRide(ride) {
    const [pickup, dropoff] = [plan.pickup[ride], plan.dropoff[ride]];
    const others = this.rides.filter((other) => other !== ride && plan.pickup[other] < dropoff && plan.dropoff[other] > pickup);
    const company = others.flatMap((other, at) => [at ? ", " : " Shared with ", this.link({ home: riderOf(other) })]);
    const wish = `Wished to ${isOutbound(ride) ? "leave" : "arrive"} at ${clock(plan.wish[ride])}.`;
    const odds = `On time on ${plan.odds[ride]}% of days.`;
    const moved = plan.moved.find(([id, , now]) => id === plan.names[riderOf(ride)] && now === plan.time[pickup]);
    const walkS = Math.ceil(plan.walk[ride] / plan.walkSpeed);
    const walk = walkS && `${plan.walk[ride].toLocaleString("en-US")} m`;
    return [
      element("h4", isOutbound(ride) ? "Home in " : "To work in ", this.link({ vehicle: vehicleOf(pickup) })),
      element(
        "table",
        ...(walk && !isOutbound(ride) ? [row(clock(plan.time[pickup] - walkS), `Leaves home and walks ${walk}`)] : []),
        row(clock(plan.time[pickup]), `Picked up at ${placeOf(pickup)}${moved ? ` (was ${clock(moved[1])})` : ""}`),
        row(clock(plan.time[dropoff]), `Dropped off at ${placeOf(dropoff)}`),
        ...(walk && isOutbound(ride) ? [row(clock(plan.time[dropoff] + walkS), `Home after a walk of ${walk}`)] : []),
      ),
      element("p", `${wish} Rides ${minutes(plan.ride[ride])}, against ${minutes(plan.direct[ride])} alone. ${odds}`, ...company),
    ];
  }

  vehicleDay(vehicle) {
    const legs = legsOf(vehicle);
    const [first, last] = [legs[0] - 1, legs.at(-1)];
    const rows = new Map([
      [first, row(clock(plan.time[first]), "Leaves", "", placeOf(first))],
      [last, row(clock(plan.time[last]), "Returns", "", placeOf(last))],
    ]);
    const rides = this.rides.filter((ride) => first < plan.pickup[ride] && plan.pickup[ride] < last);
    for (const ride of rides) {
      for (const [visit, action] of [[plan.pickup[ride], "Picks up"], [plan.dropoff[ride], "Drops"]]) {
        rows.set(visit, row(clock(plan.time[visit]), action, this.link({ home: riderOf(ride) }), placeOf(visit)));
      }
    }
    plan.charge.forEach((visit, at) => {
      if (first < visit && visit < last) rows.set(visit, row(clock(plan.time[visit]), "Charges", `until ${clock(plan.chargeUntil[at])}`, placeOf(visit)));
    });
    const km = plan.vehicleKm[vehicle]?.toLocaleString("en-US");
    const summary = `${plan.types[vehicle] ? `${plan.types[vehicle]}: ` : ""}${counted(rides.length, "trip")}${km ? ` and ${km} km` : ""}.`;
    const table = element("table", ...[first, ...legs].map((visit) => rows.get(visit)));
    return { content: [element("p", summary), table], legs, vehicles: [vehicle] };
  }
}
