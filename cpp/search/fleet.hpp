// The plan that the search works on: each vehicle's chain of mini routes, with changes that can be undone.
//
// Every mini route keeps all rules by itself, but a vehicle may be late for one. It then starts at the
// latest start, and the seconds that it had to gain count as its delay. Each change gives the vehicle the
// cheapest type that is free. A plan is valid when it has no lateness, of which delays are one kind.
#pragma once

#include "search/cost_evaluator.hpp"
#include "search/order.hpp"
#include "search/stop_store.hpp"

namespace commutepool::search {

struct Vehicle {
    std::vector<MiniRoute> minis;
    Fit fit{};
    int count = 0;  // of its mini routes

    bool used() const { return count > 0; }
    int delay() const { return minis.back().late_up_to; }
    int end() const { return static_cast<int>(minis.size()) - 1; }
    const MiniRoute* at(int position) const { return &minis[position]; }

    // The position of the first mini route that need not have started before `time`, which may be the end.
    int position_after(int time) const {
        int position = 1;
        while (minis[position].timing.latest_start < time) ++position;
        return position;
    }
};

struct Position {
    int vehicle = -1;
    int mini = 0;
};

class Fleet {
  public:
    Fleet(const Instance& instance, bool by_cost, Prices prices);

    const Instance& instance() const { return instance_; }
    CostEvaluator& evaluator() { return evaluator_; }
    const Prices& prices() const { return evaluator_.prices; }
    int size() const { return static_cast<int>(vehicles_.size()); }
    const Vehicle& operator[](int vehicle) const { return vehicles_[vehicle]; }
    // The same for all trips of a mini route, and -1 for a trip that is in none.
    int name_of(int trip) const { return names_[trip]; }
    bool carries(int trip) const { return names_[trip] >= 0; }
    Position position(int trip) const { return positions_[names_[trip]]; }
    const MiniRoute& mini_at(Position at) const { return vehicles_[at.vehicle].minis[at.mini]; }
    const MiniRoute& mini_of(int trip) const { return mini_at(position(trip)); }
    int trip_at(const MiniRoute& mini, int stop) const { return instance_.trip_of(mini.stops[stop].option); }
    // The position of a mini route that has a part in the vehicle's lateness. `which` is below that lateness.
    int late_mini(int vehicle, int which) const;

    int used() const { return totals_.used; }
    int mini_routes() const { return totals_.minis; }
    int64_t lateness() const { return totals_.lateness; }
    Cost cost() const { return totals_.price + prices().vehicle * used() + prices().lateness * lateness(); }
    // The vehicles changed since the last commit.
    const std::vector<int>& touched() const { return touched_; }

    // What the cost would gain if a vehicle drove that chain, or two vehicles those two.
    Cost cost_of(int vehicle, const Chain& chain);
    Cost cost_of(int vehicle, const Chain& chain, int other, const Chain& other_chain);
    // The vehicle's own. It lasts until the next change.
    const Chain& chain_of(int vehicle);

    // Adds an unused vehicle.
    int add_vehicle();
    // Adds a vehicle for each route. It takes the mini routes that keep their rules, less the trips that are
    // carried already. All vehicles then get the best types within the counts.
    void load(std::span<const Route> routes);
    Route route(int vehicle) const;
    // Of the vehicles in use.
    std::vector<Route> routes() const;

    // Puts the option at these places in the orders of a mini route, which must then have a schedule.
    void join(int option, Position at, int pickup_at, int dropoff_at);
    // Gives the option a mini route of its own, before the one that is now at `at`.
    void open(int option, Position at);
    // Takes out one trip, or its whole mini route where the rest would break a rule. Appends them to
    // `removed`.
    void remove_trip(int trip, std::vector<int>& removed);
    void remove_mini(Position at, std::vector<int>& removed);
    void remove_mini_of(int trip, std::vector<int>& removed) { remove_mini(position(trip), removed); }
    // Swaps `count` mini routes from `at` with `other_count` from `other`, in another vehicle.
    void exchange(Position at, int count, Position other, int other_count);

    void commit();
    void undo();

  private:
    struct Totals {
        int used = 0;
        int minis = 0;
        Cost price = 0;
        int64_t lateness = 0;
    };

    std::vector<MiniRoute>& edit(int vehicle);
    void retime(int vehicle, int first_changed, int last_changed);
    void refit(int vehicle);
    void set_fit(int vehicle, const Fit& fit);
    void count_type(int vehicle, int change);
    void locate(int vehicle, int first_mini);
    void file_under(int trip, int name) { renamed_.emplace_back(trip, std::exchange(names_[trip], name)); }
    void name_after_first(MiniRoute& mini);
    void insert_mini(Position at);

    const Instance& instance_;
    CostEvaluator evaluator_;
    std::vector<Vehicle> vehicles_;
    std::vector<int> names_;           // by trip
    std::vector<Position> positions_;  // by a mini route's name
    std::vector<int> in_use_;          // by type
    StopStore store_;
    Totals totals_, committed_;
    std::vector<int> touched_;
    std::vector<char> is_touched_;
    std::vector<Vehicle> saved_;                // the touched vehicles as they were
    std::vector<std::pair<int, int>> renamed_;  // each trip that changed mini routes, with the name before
    std::vector<MiniRoute> scratch_;
    Order order_;
    Chain chain_;
};

}  // namespace commutepool::search
