#include "search/fleet.hpp"

#include <algorithm>

#include "search/assign_types.hpp"

namespace commutepool::search {

Fleet::Fleet(const Instance& instance, bool by_cost, Prices prices)
    : instance_(instance),
      evaluator_(instance, by_cost, prices),
      names_(instance.size(), -1),
      positions_(instance.size()),
      in_use_(instance.types.size()),
      chain_(instance.legs) {}

int Fleet::late_mini(int number, int which) const {
    const Vehicle& vehicle = vehicles_[number];
    const VehicleType& type = instance_.types[vehicle.fit.type];
    const bool is_delay = which < vehicle.delay();
    for (int step = 0; step < vehicle.count; ++step) {
        const int at = 1 + (is_delay ? step : (which + step) % vehicle.count);
        const MiniRoute& mini = vehicle.minis[at];
        if (is_delay ? mini.late_up_to > which : mini.seats > type.seats || (mini.needs & ~type.features))
            return at;
    }
    // Hours are broken at the ends of the day, and range anywhere.
    return type.range < kForever && which % 3 ? 1 + which / 3 % vehicle.count : which % 2 ? 1 : vehicle.count;
}

Cost Fleet::cost_of(int vehicle, const Chain& chain) {
    count_type(vehicle, -1);
    const Fit fit = evaluator_.best_fit(chain, in_use_);
    count_type(vehicle, 1);
    return evaluator_.of(fit) - evaluator_.of(vehicles_[vehicle].fit);
}

// As in `exchange`, the first vehicle chooses its type first.
Cost Fleet::cost_of(int vehicle, const Chain& chain, int other, const Chain& other_chain) {
    for (const int each : {vehicle, other}) count_type(each, -1);
    const Fit fit = evaluator_.best_fit(chain, in_use_);
    if (fit.type >= 0) ++in_use_[fit.type];
    Cost cost = evaluator_.of(fit) + evaluator_.of(evaluator_.best_fit(other_chain, in_use_));
    if (fit.type >= 0) --in_use_[fit.type];
    for (const int each : {vehicle, other}) {
        count_type(each, 1);
        cost -= evaluator_.of(vehicles_[each].fit);
    }
    return cost;
}

const Chain& Fleet::chain_of(int number) {
    const Vehicle& vehicle = vehicles_[number];
    return chain_.clear().add(vehicle.at(1), vehicle.at(vehicle.end()));
}

int Fleet::add_vehicle() {
    const int place = instance_.types[0].depot;
    MiniRoute depot{place, place, Timing{kForever, 0, -kForever, 0}};
    depot.finish = -kForever;
    depot.latest = kForever;
    vehicles_.push_back({{depot, depot}});
    is_touched_.push_back(false);
    return size() - 1;
}

void Fleet::load(std::span<const Route> routes) {
    for (const Route& route : routes) {
        const int vehicle = add_vehicle();
        for (size_t at = 0; at < route.size();) {
            order_.read(instance_, route, at, [&](int trip) { return carries(trip); });
            if (order_.size > 0 && order_.time(instance_)) insert_mini({vehicle, vehicles_[vehicle].end()});
        }
        if (evaluator_.is_plain()) refit(vehicle);
        commit();
    }
    if (evaluator_.is_plain()) return;
    std::vector<std::vector<Fit>> fits;
    for (int vehicle = 0; vehicle < size(); ++vehicle) {
        if (!vehicles_[vehicle].used()) continue;
        const Chain& chain = chain_of(vehicle);
        fits.emplace_back();
        for (int type = 0; type < std::ssize(in_use_); ++type)
            fits.back().push_back(evaluator_.fit(chain, type));
    }
    const std::vector<int> types = assign_types(evaluator_, fits);
    std::vector<int> given(in_use_.size());
    for (int vehicle = 0, at = 0; vehicle < size(); ++vehicle) {
        if (!vehicles_[vehicle].used()) continue;
        Fit fit = fits[at][types[at]];
        ++at;
        if (++given[fit.type] > instance_.types[fit.type].count) fit.price += prices().overbooking;
        set_fit(vehicle, fit);
    }
    commit();
}

Route Fleet::route(int vehicle) const {
    Route stops;
    for (const MiniRoute& mini : vehicles_[vehicle].minis) mini.append_to(stops, instance_);
    return stops;
}

std::vector<Route> Fleet::routes() const {
    std::vector<Route> all;
    for (int vehicle = 0; vehicle < size(); ++vehicle) {
        if (vehicles_[vehicle].used()) all.push_back(route(vehicle));
    }
    return all;
}

void Fleet::join(int option, Position at, int pickup_at, int dropoff_at) {
    MiniRoute& mini = edit(at.vehicle)[at.mini];
    order_.set_with(mini, option, pickup_at, dropoff_at);
    store_.rebuild(instance_, order_, mini);
    file_under(instance_.trip_of(option), mini.name);
    retime(at.vehicle, at.mini, at.mini);
    refit(at.vehicle);
}

void Fleet::open(int option, Position at) {
    order_.set_with(MiniRoute{}, option, 0, 0);
    insert_mini(at);
    refit(at.vehicle);
}

void Fleet::remove_trip(int trip, std::vector<int>& removed) {
    const Position at = position(trip);
    MiniRoute& mini = edit(at.vehicle)[at.mini];
    order_.set_without(instance_, mini, trip);
    if (order_.size == 0 || !store_.rebuild(instance_, order_, mini)) return remove_mini(at, removed);
    file_under(trip, -1);
    removed.push_back(trip);
    if (mini.name == trip) {
        name_after_first(mini);
        positions_[mini.name] = at;
    }
    retime(at.vehicle, at.mini, at.mini);
    refit(at.vehicle);
}

void Fleet::remove_mini(Position at, std::vector<int>& removed) {
    std::vector<MiniRoute>& minis = edit(at.vehicle);
    const MiniRoute& mini = minis[at.mini];
    for (int i = 0; i < mini.size; ++i) {
        removed.push_back(trip_at(mini, i));
        file_under(removed.back(), -1);
    }
    store_.retire(mini.stops, mini.size);
    minis.erase(minis.begin() + at.mini);
    locate(at.vehicle, at.mini);
    retime(at.vehicle, at.mini, at.mini - 1);
    refit(at.vehicle);
}

void Fleet::exchange(Position at, int count, Position other, int other_count) {
    std::vector<MiniRoute>&ours = edit(at.vehicle), &theirs = edit(other.vehicle);
    const auto our_first = ours.begin() + at.mini, their_first = theirs.begin() + other.mini;
    scratch_.assign(our_first, our_first + count);
    ours.insert(ours.erase(our_first, our_first + count), their_first, their_first + other_count);
    theirs.insert(theirs.erase(their_first, their_first + other_count), scratch_.begin(), scratch_.end());
    locate(at.vehicle, at.mini);
    locate(other.vehicle, other.mini);
    retime(at.vehicle, at.mini, at.mini + other_count - 1);
    retime(other.vehicle, other.mini, other.mini + count - 1);
    set_fit(other.vehicle, {});
    refit(at.vehicle);
    refit(other.vehicle);
}

void Fleet::commit() {
    for (const int vehicle : touched_) is_touched_[vehicle] = false;
    touched_.clear();
    renamed_.clear();
    store_.commit();
    committed_ = totals_;
}

void Fleet::undo() {
    for (size_t i = 0; i < touched_.size(); ++i) {
        count_type(touched_[i], -1);
        std::swap(vehicles_[touched_[i]], saved_[i]);
        count_type(touched_[i], 1);
        locate(touched_[i], 1);
    }
    for (auto change = renamed_.rbegin(); change != renamed_.rend(); ++change) {
        names_[change->first] = change->second;
    }
    totals_ = committed_;
    store_.undo();
    commit();
}

// Every edit must be followed by `retime` and a new fit.
std::vector<MiniRoute>& Fleet::edit(int number) {
    Vehicle& vehicle = vehicles_[number];
    if (!is_touched_[number]) {
        is_touched_[number] = true;
        if (saved_.size() == touched_.size()) saved_.emplace_back();
        saved_[touched_.size()] = vehicle;
        touched_.push_back(number);
    }
    return vehicle.minis;
}

// The depots' own times are open, so nothing here depends on the type.
void Fleet::retime(int number, int first_changed, int last_changed) {
    Vehicle& vehicle = vehicles_[number];
    MiniRoute* const minis = vehicle.minis.data();
    const int end = vehicle.end();
    totals_.used += (end > 1) - vehicle.used();
    totals_.minis += end - 1 - std::exchange(vehicle.count, end - 1);
    for (int i = first_changed; i <= last_changed + 1; ++i) {
        minis[i].approach = end > 1 ? instance_.legs(minis[i - 1].last_place, minis[i].first_place) : Leg{};
    }
    // An idle spell absorbs a change, so both passes stop at the first mini route that comes out as it was.
    for (int i = first_changed; i <= end; ++i) {
        MiniRoute& mini = minis[i];
        const int ready = minis[i - 1].finish + mini.approach.time;
        const int start = std::min(ready, mini.timing.latest_start);
        const int finish = mini.timing.finish(start), late = capped(minis[i - 1].late_up_to + ready - start);
        if (i > last_changed && finish == mini.finish && late == mini.late_up_to) break;
        mini.finish = finish;
        mini.late_up_to = late;
    }
    for (int i = last_changed; i > 0; --i) {
        MiniRoute& mini = minis[i];
        const int due = minis[i + 1].latest - minis[i + 1].approach.time;
        const int finish = std::max(due, mini.timing.earliest_finish);
        const int latest = std::min(mini.timing.latest_start, finish - mini.timing.duration);
        const int late = capped(minis[i + 1].late_from + finish - due);
        if (i < first_changed && latest == mini.latest && late == mini.late_from) break;
        mini.latest = latest;
        mini.late_from = late;
    }
}

void Fleet::refit(int number) {
    const Vehicle& vehicle = vehicles_[number];
    if (evaluator_.is_plain()) {
        int64_t distance = 0;
        for (const MiniRoute& mini : vehicle.minis) distance += mini.approach.distance + mini.timing.distance;
        return set_fit(number, {vehicle.used() ? 0 : -1, vehicle.delay(), distance, distance});
    }
    set_fit(number, {});
    set_fit(number, evaluator_.best_fit(chain_of(number), in_use_));
}

void Fleet::set_fit(int number, const Fit& fit) {
    Vehicle& vehicle = vehicles_[number];
    totals_.price += fit.price - vehicle.fit.price;
    totals_.lateness += fit.lateness - vehicle.fit.lateness;
    count_type(number, -1);
    vehicle.fit = fit;
    count_type(number, 1);
    if (fit.type < 0 || instance_.types[fit.type].depot == vehicle.minis[0].last_place) return;
    for (MiniRoute* depot : {&vehicle.minis.front(), &vehicle.minis.back()}) {
        depot->first_place = depot->last_place = instance_.types[fit.type].depot;
    }
    for (const int at : {1, vehicle.end()}) {
        vehicle.minis[at].approach =
            instance_.legs(vehicle.minis[at - 1].last_place, vehicle.minis[at].first_place);
    }
}

void Fleet::count_type(int vehicle, int change) {
    if (const int type = vehicles_[vehicle].fit.type; type >= 0) in_use_[type] += change;
}

void Fleet::locate(int vehicle, int first_mini) {
    const std::vector<MiniRoute>& minis = vehicles_[vehicle].minis;
    for (int at = first_mini; at < vehicles_[vehicle].end(); ++at) positions_[minis[at].name] = {vehicle, at};
}

void Fleet::name_after_first(MiniRoute& mini) {
    mini.name = trip_at(mini, 0);
    for (int i = 0; i < mini.size; ++i) file_under(trip_at(mini, i), mini.name);
}

// Makes `order_`, which must have a schedule, a new mini route.
void Fleet::insert_mini(Position at) {
    MiniRoute mini{};
    store_.rebuild(instance_, order_, mini);
    name_after_first(mini);
    std::vector<MiniRoute>& minis = edit(at.vehicle);
    minis.insert(minis.begin() + at.mini, mini);
    locate(at.vehicle, at.mini);
    retime(at.vehicle, at.mini, at.mini);
}

}  // namespace commutepool::search
