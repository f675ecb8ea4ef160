#include "search/fleet.hpp"

#include <algorithm>

namespace commutepool::search {
namespace {

void insert_at(int* order, int size, int at, int trip) {
    for (int i = size; i > at; --i) order[i] = order[i - 1];
    order[at] = trip;
}

void erase_from(int* order, int size, int trip) {
    int kept = 0;
    for (int i = 0; i < size; ++i) {
        order[kept] = order[i];
        kept += order[i] != trip;
    }
}

// Lateness beyond any real one is cut off, so that sums over a chain stay within an int.
int capped(int lateness) { return std::min(lateness, 20 * kNoLeg); }

}  // namespace

int Fleet::add_vehicle() {
    Run depot{instance_.depot, instance_.depot, Timing{kForever, 0, -kForever, 0}};
    depot.finish = -kForever;
    depot.latest = kForever;
    vehicles_.push_back({{depot, depot}});
    is_touched_.push_back(false);
    return size() - 1;
}

void Fleet::load(int vehicle, const Route& route) {
    for (size_t at = 0; at < route.size();) {
        Run run{};
        for (; at < route.size() && route[at] % 2 == 0; ++at) {
            const int number = route[at] / 2;
            const Trip& trip = instance_.trips[number];
            if (carries(number) || run.seats + trip.seats > instance_.capacity ||
                std::count(run.pickups, run.pickups + run.size, number) ||
                (run.size && trip.pool != instance_.trips[run.pickups[0]].pool)) {
                continue;
            }
            run.pickups[run.size++] = number;
            run.seats += trip.seats;
        }
        int dropped = 0;
        for (; at < route.size() && route[at] % 2 == 1; ++at) {
            const int number = route[at] / 2;
            if (std::count(run.pickups, run.pickups + run.size, number) &&
                !std::count(run.dropoffs, run.dropoffs + dropped, number)) {
                run.dropoffs[dropped++] = number;
            }
        }
        if (run.size == 0 || dropped != run.size || !retime(run)) continue;
        std::vector<Run>& runs = edit(vehicle);
        const int last = vehicles_[vehicle].end();
        name_after_first(run);
        runs.insert(runs.begin() + last, run);
        locate(vehicle, last);
        refresh(vehicle, last, last);
    }
}

Route Fleet::route(int vehicle) const {
    Route stops;
    for (const Run& run : vehicles_[vehicle].runs) run.append_to(stops);
    return stops;
}

std::vector<Route> Fleet::routes() const {
    std::vector<Route> all;
    for (int vehicle = 0; vehicle < size(); ++vehicle) {
        if (vehicles_[vehicle].used()) all.push_back(route(vehicle));
    }
    return all;
}

void Fleet::join(int trip, Position at, int pickup_at, int dropoff_at, const Timing& timing) {
    Run& run = edit(at.vehicle)[at.run];
    insert_at(run.pickups, run.size, pickup_at, trip);
    insert_at(run.dropoffs, run.size, dropoff_at, trip);
    ++run.size;
    run.seats += instance_.trips[trip].seats;
    run.timing = timing;
    set_ends(run);
    file_under(trip, run.name);
    refresh(at.vehicle, at.run, at.run);
}

void Fleet::open(int trip, Position at, const Timing& timing) {
    const Trip& rider = instance_.trips[trip];
    Run run{rider.origin, rider.destination, timing, 1, rider.seats};
    run.pickups[0] = run.dropoffs[0] = trip;
    name_after_first(run);
    std::vector<Run>& runs = edit(at.vehicle);
    runs.insert(runs.begin() + at.run, run);
    locate(at.vehicle, at.run);
    refresh(at.vehicle, at.run, at.run);
}

void Fleet::remove_trip(int trip, std::vector<int>& removed) {
    const Position at = position(trip);
    Run& run = edit(at.vehicle)[at.run];
    erase_from(run.pickups, run.size, trip);
    erase_from(run.dropoffs, run.size, trip);
    --run.size;
    run.seats -= instance_.trips[trip].seats;
    file_under(trip, -1);
    removed.push_back(trip);
    if (run.size > 0 && retime(run)) {
        if (run.name == trip) {
            name_after_first(run);
            positions_[run.name] = at;
        }
        refresh(at.vehicle, at.run, at.run);
    } else {
        remove_run(at, removed);
    }
}

void Fleet::remove_run(Position at, std::vector<int>& removed) {
    std::vector<Run>& runs = edit(at.vehicle);
    for (int i = 0; i < runs[at.run].size; ++i) {
        const int trip = runs[at.run].pickups[i];
        file_under(trip, -1);
        removed.push_back(trip);
    }
    runs.erase(runs.begin() + at.run);
    locate(at.vehicle, at.run);
    refresh(at.vehicle, at.run, at.run - 1);
}

void Fleet::exchange(Position at, int count, Position other, int other_count) {
    std::vector<Run>&ours = edit(at.vehicle), &theirs = edit(other.vehicle);
    const auto our_first = ours.begin() + at.run, their_first = theirs.begin() + other.run;
    scratch_.assign(our_first, our_first + count);
    ours.insert(ours.erase(our_first, our_first + count), their_first, their_first + other_count);
    theirs.insert(theirs.erase(their_first, their_first + other_count), scratch_.begin(), scratch_.end());
    locate(at.vehicle, at.run);
    locate(other.vehicle, other.run);
    refresh(at.vehicle, at.run, at.run + other_count - 1);
    refresh(other.vehicle, other.run, other.run + count - 1);
}

void Fleet::commit() {
    for (const int vehicle : touched_) is_touched_[vehicle] = false;
    touched_.clear();
    renamed_.clear();
    committed_ = totals_;
}

void Fleet::undo() {
    for (size_t i = 0; i < touched_.size(); ++i) {
        std::swap(vehicles_[touched_[i]], saved_[i]);
        locate(touched_[i], 1);
    }
    for (auto change = renamed_.rbegin(); change != renamed_.rend(); ++change) {
        run_names_[change->first] = change->second;
    }
    totals_ = committed_;
    commit();
}

// Every edit must be followed by a refresh.
std::vector<Run>& Fleet::edit(int number) {
    Vehicle& vehicle = vehicles_[number];
    if (!is_touched_[number]) {
        is_touched_[number] = true;
        if (saved_.size() == touched_.size()) saved_.emplace_back();
        saved_[touched_.size()] = vehicle;
        touched_.push_back(number);
    }
    return vehicle.runs;
}

void Fleet::refresh(int number, int first_changed, int last_changed) {
    Vehicle& vehicle = vehicles_[number];
    Run* const runs = vehicle.runs.data();
    const int end = vehicle.end();
    totals_.used += (end > 1) - vehicle.used();
    totals_.runs += end - 1 - std::exchange(vehicle.count, end - 1);
    totals_.distance -= vehicle.distance;
    totals_.lateness -= vehicle.lateness();
    for (int i = first_changed; i <= last_changed + 1; ++i) {
        runs[i].approach = end > 1 ? instance_.legs(runs[i - 1].last_place, runs[i].first_place) : Leg{};
    }
    // An idle spell absorbs a change, so both passes stop at the first run that comes out as it was.
    for (int i = first_changed; i <= end; ++i) {
        Run& run = runs[i];
        const int ready = runs[i - 1].finish + run.approach.time;
        const int start = std::min(ready, run.timing.latest_start);
        const int finish = run.timing.finish(start), late = capped(runs[i - 1].late_up_to + ready - start);
        if (i > last_changed && finish == run.finish && late == run.late_up_to) break;
        run.finish = finish;
        run.late_up_to = late;
    }
    for (int i = last_changed; i > 0; --i) {
        Run& run = runs[i];
        const int due = runs[i + 1].latest - runs[i + 1].approach.time;
        const int finish = std::max(due, run.timing.earliest_finish);
        const int latest = std::min(run.timing.latest_start, finish - run.timing.duration);
        const int late = capped(runs[i + 1].late_from + finish - due);
        if (i < first_changed && latest == run.latest && late == run.late_from) break;
        run.latest = latest;
        run.late_from = late;
    }
    vehicle.distance = 0;
    for (int i = 1; i <= end; ++i) vehicle.distance += runs[i].approach.distance + runs[i].timing.distance;
    totals_.distance += vehicle.distance;
    totals_.lateness += vehicle.lateness();
}

void Fleet::locate(int vehicle, int first_run) {
    const std::vector<Run>& runs = vehicles_[vehicle].runs;
    for (int at = first_run; at < vehicles_[vehicle].end(); ++at) positions_[runs[at].name] = {vehicle, at};
}

void Fleet::name_after_first(Run& run) {
    run.name = run.pickups[0];
    for (int i = 0; i < run.size; ++i) file_under(run.pickups[i], run.name);
}

bool Fleet::retime(Run& run) const {
    const auto timing = time_mini_route(instance_, run.pickups, run.dropoffs, run.size);
    if (!timing) return false;
    run.timing = *timing;
    set_ends(run);
    return true;
}

void Fleet::set_ends(Run& run) const {
    run.first_place = instance_.trips[run.pickups[0]].origin;
    run.last_place = instance_.trips[run.dropoffs[run.size - 1]].destination;
}

}  // namespace commutepool::search
