// The plan that the search works on: each vehicle's chain of mini routes, with changes that can be undone.
//
// Every mini route keeps all rules by itself, but a vehicle may be late for one. It then starts at the
// latest start, and the seconds that it had to gain count as lateness. A plan is valid when it has none.
#pragma once

#include <cstdint>
#include <vector>

#include "common/timing.hpp"

namespace commutepool::search {

using Cost = int64_t;
using Route = std::vector<int>;  // 2 * trip picks up, and 2 * trip + 1 drops off.

// A mini route in a vehicle's chain. The first and the last of a chain are empty and stand for the depot.
struct Run {
    int first_place;
    int last_place;
    Timing timing;
    int size = 0;
    int seats = 0;
    int name = 0;  // one of its trips, under which the fleet files the run's position

    // What the chain makes of it.
    Leg approach{};      // from the run before
    int finish = 0;      // the soonest, after the runs before
    int late_up_to = 0;  // the lateness of the chain up to and with this run
    int latest = 0;      // the latest start that adds no lateness from here on
    int late_from = 0;   // the lateness from here on that even an early start leaves

    int pickups[kMaxCapacity] = {};
    int dropoffs[kMaxCapacity] = {};

    void append_to(Route& stops) const {
        for (int i = 0; i < size; ++i) stops.push_back(2 * pickups[i]);
        for (int i = 0; i < size; ++i) stops.push_back(2 * dropoffs[i] + 1);
    }
};

struct Vehicle {
    std::vector<Run> runs;
    int64_t distance = 0;
    int count = 0;  // of its mini routes

    bool used() const { return count > 0; }
    int lateness() const { return runs.back().late_up_to; }
    int end() const { return static_cast<int>(runs.size()) - 1; }

    // The position of the first run that need not have started before `time`, which may be the end.
    int run_after(int time) const {
        int position = 1;
        while (runs[position].timing.latest_start < time) ++position;
        return position;
    }
    // The position of the run at which the lateness passes `seconds`, which it must.
    int late_run(int seconds) const {
        int position = 1;
        while (runs[position].late_up_to <= seconds) ++position;
        return position;
    }
};

struct Position {
    int vehicle = -1;
    int run = 0;
};

// The lateness of a chain that ends with `before`, drives `approach`, makes a mini route, drives `onward`,
// and goes on with `after`.
inline int lateness_through(const Run& before, Leg approach, const Timing& timing, Leg onward,
                            const Run& after) {
    const int ready = before.finish + approach.time;
    const int start = std::min(ready, timing.latest_start);
    return before.late_up_to + (ready - start) +
           std::max(0, timing.finish(start) + onward.time - after.latest) + after.late_from;
}

class Fleet {
  public:
    explicit Fleet(const Instance& instance)
        : instance_(instance), run_names_(instance.size(), -1), positions_(instance.size()) {}

    const Instance& instance() const { return instance_; }
    int size() const { return static_cast<int>(vehicles_.size()); }
    const Vehicle& operator[](int vehicle) const { return vehicles_[vehicle]; }
    // The same for all trips of a run, and -1 for a trip that is in none.
    int run_name(int trip) const { return run_names_[trip]; }
    bool carries(int trip) const { return run_names_[trip] >= 0; }
    Position position(int trip) const { return positions_[run_names_[trip]]; }
    const Run& run_at(Position at) const { return vehicles_[at.vehicle].runs[at.run]; }

    int used() const { return totals_.used; }
    int runs() const { return totals_.runs; }
    int64_t distance() const { return totals_.distance; }
    int64_t lateness() const { return totals_.lateness; }
    // The vehicles changed since the last commit.
    const std::vector<int>& touched() const { return touched_; }

    // Adds an unused vehicle.
    int add_vehicle();
    // Takes the mini routes of `route` that keep their rules, less the trips that are carried already.
    void load(int vehicle, const Route& route);
    Route route(int vehicle) const;
    // Of the vehicles in use.
    std::vector<Route> routes() const;

    // Puts the trip at these places in the orders of a run, whose timing is then `timing`.
    void join(int trip, Position at, int pickup_at, int dropoff_at, const Timing& timing);
    // Gives the trip a run of its own, before the one that is now at `at`.
    void open(int trip, Position at, const Timing& timing);
    // Takes out one trip, or its whole run where the rest would break a rule. Appends them to `removed`.
    void remove_trip(int trip, std::vector<int>& removed);
    void remove_run(Position at, std::vector<int>& removed);
    // Swaps `count` runs from `at` with `other_count` runs from `other`, in another vehicle.
    void exchange(Position at, int count, Position other, int other_count);

    void commit();
    void undo();

  private:
    struct Totals {
        int used = 0;
        int runs = 0;
        int64_t distance = 0;
        int64_t lateness = 0;
    };

    std::vector<Run>& edit(int vehicle);
    void refresh(int vehicle, int first_changed, int last_changed);
    void locate(int vehicle, int first_run);
    void file_under(int trip, int name) {
        renamed_.emplace_back(trip, std::exchange(run_names_[trip], name));
    }
    void name_after_first(Run& run);
    bool retime(Run& run) const;
    void set_ends(Run& run) const;

    const Instance& instance_;
    std::vector<Vehicle> vehicles_;
    std::vector<int> run_names_;       // by trip
    std::vector<Position> positions_;  // by a run's name
    Totals totals_, committed_;
    std::vector<int> touched_;
    std::vector<char> is_touched_;
    std::vector<Vehicle> saved_;                // the touched vehicles as they were
    std::vector<std::pair<int, int>> renamed_;  // each trip that changed runs, with the name before
    std::vector<Run> scratch_;
};

}  // namespace commutepool::search
