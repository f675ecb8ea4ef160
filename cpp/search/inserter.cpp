#include "search/inserter.hpp"

namespace commutepool::search {
namespace {

Leg operator+(Leg a, Leg b) { return {a.time + b.time, a.distance + b.distance}; }
Leg operator-(Leg a, Leg b) { return {a.time - b.time, a.distance - b.distance}; }

void copy_with(const int* order, int size, int at, int trip, int* result) {
    for (int i = 0; i < size; ++i) result[i + (i >= at)] = order[i];
    result[at] = trip;
}

}  // namespace

bool Inserter::insert(int trip, const Prices& prices, Cost limit, int sample, bool blink) {
    prices_ = prices;
    blink_ = blink;
    best_ = {limit, {}, -1, -1, {}};
    try_partners(trip);
    if (fleet_.runs() < most_runs_) try_gaps(trip, sample);
    if (best_.at.vehicle < 0) return false;
    if (best_.pickup_at < 0) {
        fleet_.open(trip, best_.at, best_.timing);
    } else {
        fleet_.join(trip, best_.at, best_.pickup_at, best_.dropoff_at, best_.timing);
    }
    return true;
}

void Inserter::try_partners(int trip) {
    const std::span<const int> partners = partners_.of(trip);
    names_.resize(std::max(names_.size(), partners.size()));
    size_t count = 0;
    for (const int partner : partners) {
        const int name = fleet_.run_name(partner);
        if (name < 0) continue;
        names_[count] = name;
        count += hits_[name]++ == 0;
    }
    const bool complete = partners_.is_complete(trip);
    const int room = instance_.capacity - instance_.trips[trip].seats;
    for (size_t i = 0; i < count; ++i) {
        const int hits = std::exchange(hits_[names_[i]], 0);
        const Position at = fleet_.position(names_[i]);
        const Run& run = fleet_.run_at(at);
        if (run.seats <= room && (!complete || hits == run.size) && !blinks()) try_run(trip, at);
    }
}

// Prices every pair of places for the pickup and the drop-off by its legs, and times only those that
// could beat the best.
void Inserter::try_run(int number, Position at) {
    const Legs& legs = instance_.legs;
    const Trip* const trips = instance_.trips.data();
    const Trip& trip = trips[number];
    const Vehicle& vehicle = fleet_[at.vehicle];
    const Run &before = vehicle.runs[at.run - 1], &run = vehicle.runs[at.run],
              &after = vehicle.runs[at.run + 1];
    const int size = run.size;

    int places[2 * kMaxCapacity + 2];
    places[0] = before.last_place;
    for (int i = 0; i < size; ++i) {
        places[1 + i] = trips[run.pickups[i]].origin;
        places[1 + size + i] = trips[run.dropoffs[i]].destination;
    }
    places[2 * size + 1] = after.first_place;

    const auto detour = [&](int gap, int place) {
        return legs(places[gap], place) + legs(place, places[gap + 1]) - legs(places[gap], places[gap + 1]);
    };
    Leg pickup[kMaxCapacity + 1], dropoff[kMaxCapacity + 1];
    int least_dropoff = kForever;
    for (int i = 0; i <= size; ++i) {
        pickup[i] = detour(i, trip.origin);
        dropoff[i] = detour(size + i, trip.destination);
        least_dropoff = std::min(least_dropoff, dropoff[i].distance);
    }
    // Where the pickup is the last and the drop-off the first, the two share a gap.
    const Leg adjacent = legs(places[size], trip.origin) + legs(trip.origin, trip.destination) +
                         legs(trip.destination, places[size + 1]) - legs(places[size], places[size + 1]);

    const int late_here = vehicle.lateness() - before.late_up_to - after.late_from;
    const int slack = late_here + after.latest - after.approach.time - run.timing.duration -
                      run.approach.time - before.finish - 2 * instance_.stop_time;
    int pickups[kMaxCapacity], dropoffs[kMaxCapacity];
    for (int i = 0; i <= size; ++i) {
        if (i < size && pickup[i].distance + least_dropoff >= best_.cost) continue;
        if (i > 0 && trips[run.pickups[i - 1]].earliest_pickup > trip.latest_pickup) break;
        if (i < size && trips[run.pickups[i]].latest_pickup < trip.earliest_pickup) continue;
        copy_with(run.pickups, size, i, number, pickups);
        for (int j = 0; j <= size; ++j) {
            const Leg added = i == size && j == 0 ? adjacent : pickup[i] + dropoff[j];
            if (added.distance + prices_.lateness * std::max(0, added.time - slack) >= best_.cost) continue;
            copy_with(run.dropoffs, size, j, number, dropoffs);
            const auto timing = time_mini_route(instance_, pickups, dropoffs, size + 1);
            if (!timing) continue;
            const Leg approach = i == 0 ? legs(before.last_place, trip.origin) : run.approach;
            const Leg onward = j == size ? legs(trip.destination, after.first_place) : after.approach;
            const int late = lateness_through(before, approach, *timing, onward, after) - vehicle.lateness();
            const Cost cost = added.distance + prices_.lateness * late;
            if (cost < best_.cost) best_ = {cost, at, i, j, *timing};
        }
    }
}

void Inserter::try_gaps(int number, int sample) {
    const Trip& trip = instance_.trips[number];
    const auto alone = time_mini_route(instance_, &number, &number, 1);
    if (!alone) return;
    if (fleet_.size() <= sample) {
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) try_vehicle(trip, *alone, vehicle);
        return;
    }
    for (const int vehicle : fleet_.touched()) try_vehicle(trip, *alone, vehicle);
    // Riding alone rarely costs less than the direct leg, so a large fleet is spared the look.
    if (best_.cost <= alone->distance) return;
    for (int vehicle = random_.below(fleet_.size()); sample > 0; --sample) {
        try_vehicle(trip, *alone, vehicle);
        vehicle = vehicle + 1 == fleet_.size() ? 0 : vehicle + 1;
    }
}

void Inserter::try_vehicle(const Trip& trip, const Timing& alone, int number) {
    const Vehicle& vehicle = fleet_[number];
    const Cost fixed = alone.distance + (vehicle.used() ? 0 : prices_.vehicle);
    // From the last gap whose next run must start before the trip ends, to the first after it must start.
    int at = vehicle.run_after(alone.earliest_finish);
    if (at > 1 && vehicle.runs[at - 1].timing.earliest_finish > alone.latest_start) --at;
    do {
        const Run &before = vehicle.runs[at - 1], &after = vehicle.runs[at];
        const Leg approach = instance_.legs(before.last_place, trip.origin);
        const Leg onward = instance_.legs(trip.destination, after.first_place);
        const int late = lateness_through(before, approach, alone, onward, after) - vehicle.lateness();
        const Cost cost =
            fixed + approach.distance + onward.distance - after.approach.distance + prices_.lateness * late;
        if (cost < best_.cost && !blinks()) best_ = {cost, {number, at}, -1, -1, alone};
    } while (at++ < vehicle.end() && (vehicle.runs[at - 1].timing.earliest_finish <= alone.latest_start ||
                                      vehicle.runs[at - 1].timing.latest_start < alone.earliest_finish));
}

}  // namespace commutepool::search
