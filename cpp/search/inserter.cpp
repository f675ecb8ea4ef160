#include "search/inserter.hpp"

namespace commutepool::search {
namespace {

// What lies around a mini route in a chain, for Detours.
struct InChain {
    const Legs& legs;
    int before, after;  // places
    Leg approach, onward;
    Cost most;

    Leg into(int place) const { return legs.into(place, before); }
    Leg from(int place) const { return legs(place, after); }
    bool may_win(Leg added) const { return added.distance <= most; }
};

}  // namespace

Inserter::Inserter(const Partners& partners, Fleet& fleet, Random& random, int most_mini_routes)
    : instance_(fleet.instance()),
      partners_(partners),
      fleet_(fleet),
      random_(random),
      most_mini_routes_(most_mini_routes),
      is_plain_(fleet.evaluator().is_plain()),
      hits_(instance_.size()),
      detours_(instance_, random),
      chain_(instance_.legs) {}

bool Inserter::insert(int trip, Cost limit, int sample, bool blink, int options_end) {
    trip_ = trip;
    options_end_ = std::min(options_end, instance_.options_end(trip));
    blink_ = blink;
    // Legs need not keep the triangle inequality, so now and then it is thorough.
    detours_.aim(trip, options_end_, blink && random_.below(32) == 0);
    best_ = {limit, -1, {}, -1, -1};
    try_partners();
    if (fleet_.mini_routes() < most_mini_routes_) try_gaps(sample);
    if (best_.option < 0) return false;
    if (best_.pickup_at < 0) {
        fleet_.open(best_.option, best_.at);
    } else {
        fleet_.join(best_.option, best_.at, best_.pickup_at, best_.dropoff_at);
    }
    return true;
}

void Inserter::try_partners() {
    const std::span<const int> partners = partners_.of(trip_);
    names_.resize(std::max(names_.size(), partners.size()));
    size_t count = 0;
    for (const int partner : partners) {
        const int name = fleet_.name_of(partner);
        if (name < 0) continue;
        names_[count] = name;
        count += hits_[name]++ == 0;
    }
    const bool complete = partners_.is_complete(trip_);
    const int room = instance_.capacity - instance_.trips[trip_].seats;
    for (size_t i = 0; i < count; ++i) {
        const int hits = std::exchange(hits_[names_[i]], 0);
        const Position at = fleet_.position(names_[i]);
        const MiniRoute& mini = fleet_.mini_at(at);
        if (mini.seats <= room && (!complete || hits == mini.size) && !blinks()) try_mini(at);
    }
}

// Times only the places whose legs could beat the best.
void Inserter::try_mini(Position at) {
    const Vehicle& vehicle = fleet_[at.vehicle];
    const MiniRoute &before = vehicle.minis[at.mini - 1], &mini = vehicle.minis[at.mini],
                    &after = vehicle.minis[at.mini + 1];
    const Cost lateness_price = fleet_.prices().lateness;
    const int late_here = vehicle.delay() - before.late_up_to - after.late_from;
    const int slack = late_here + after.latest - after.approach.time - mini.timing.duration -
                      mini.approach.time - before.finish - 2 * instance_.stop_time;
    const InChain around{instance_.legs, before.last_place, after.first_place,
                         mini.approach,  after.approach,    best_.cost};
    detours_.for_each(mini, around, [&](const Joining& place) {
        const auto& [option, pickup_at, dropoff_at, added, approach, onward] = place;
        if (!beats_best(added.distance + lateness_price * std::max(0, added.time - slack), option)) return;
        order_.set_with(mini, option, pickup_at, dropoff_at);
        const auto timing = order_.time(instance_);
        if (!timing || blinks()) return;
        const int late = delay_through(before, approach, *timing, onward, after) - vehicle.delay();
        consider({added.distance + lateness_price * late, option, at, pickup_at, dropoff_at}, *timing);
    });
}

// A meeting point is tried in the vehicle that suits the door, and in a large fleet only now and then in
// others.
void Inserter::try_gaps(int sample) {
    try_vehicles(trip_, sample);
    for (int option = trip_ + instance_.size(); option < options_end_; option += instance_.size()) {
        if (random_.below(fleet_.size()) < 3) {
            try_vehicles(option, sample);
        } else if (best_.option >= 0 && best_.pickup_at < 0) {
            has_tried_unused_ = false;
            const auto alone = time_mini_route(instance_, &option, &option, 1);
            if (alone) try_vehicle(option, *alone, best_.at.vehicle);
        }
    }
}

void Inserter::try_vehicles(int option, int sample) {
    const auto alone = time_mini_route(instance_, &option, &option, 1);
    if (!alone) return;
    has_tried_unused_ = false;
    if (fleet_.size() <= sample) {
        for (int vehicle = 0; vehicle < fleet_.size(); ++vehicle) try_vehicle(option, *alone, vehicle);
        return;
    }
    for (const int vehicle : fleet_.touched()) try_vehicle(option, *alone, vehicle);
    // Riding alone rarely costs less than the direct leg, so a large fleet is spared the look.
    if (best_.cost <= alone->distance) return;
    for (int vehicle = random_.below(fleet_.size()); sample > 0; --sample) {
        try_vehicle(option, *alone, vehicle);
        vehicle = vehicle + 1 == fleet_.size() ? 0 : vehicle + 1;
    }
}

void Inserter::try_vehicle(int option, const Timing& alone, int number) {
    const Vehicle& vehicle = fleet_[number];
    const Trip& trip = instance_.trips[option];
    if (!is_plain_ && !vehicle.used()) {  // It has no depot yet, and all unused vehicles are alike.
        if (!std::exchange(has_tried_unused_, true))
            consider({alone.distance, option, {number, 1}, -1, -1}, alone);
        return;
    }
    const Prices& prices = fleet_.prices();
    const Cost fixed = alone.distance + (vehicle.used() ? 0 : prices.vehicle);
    // From the last gap whose next mini route must start before the trip ends, to the first after it must
    // start.
    int at = vehicle.position_after(alone.earliest_finish);
    if (at > 1 && vehicle.minis[at - 1].timing.earliest_finish > alone.latest_start) --at;
    do {
        const MiniRoute &before = vehicle.minis[at - 1], &after = vehicle.minis[at];
        const Leg approach = instance_.legs.into(trip.origin, before.last_place);
        const Leg onward = instance_.legs(trip.destination, after.first_place);
        const int late = delay_through(before, approach, alone, onward, after) - vehicle.delay();
        const Cost cost =
            fixed + approach.distance + onward.distance - after.approach.distance + prices.lateness * late;
        if (beats_best(cost, option) && !blinks()) consider({cost, option, {number, at}, -1, -1}, alone);
    } while (at++ < vehicle.end() && (vehicle.minis[at - 1].timing.earliest_finish <= alone.latest_start ||
                                      vehicle.minis[at - 1].timing.latest_start < alone.earliest_finish));
}

void Inserter::consider(Choice choice, const Timing& timing) {
    if (!is_plain_ && beats_best(choice.cost, choice.option)) {
        const Vehicle& vehicle = fleet_[choice.at.vehicle];
        const Trip& trip = instance_.trips[choice.option];
        const bool joins = choice.pickup_at >= 0;
        MiniRoute mini = joins ? fleet_.mini_at(choice.at) : MiniRoute{};
        if (choice.pickup_at <= 0) mini.first_place = trip.origin;
        if (!joins || choice.dropoff_at == mini.size) mini.last_place = trip.destination;
        mini.timing = timing;
        mini.seats += trip.seats;
        mini.needs |= trip.needs;
        chain_.clear().add(vehicle.at(1), vehicle.at(choice.at.mini)).add(&mini, &mini + 1);
        chain_.add(vehicle.at(choice.at.mini + joins), vehicle.at(vehicle.end()));
        choice.cost = fleet_.cost_of(choice.at.vehicle, chain_);
    }
    if (surcharge && beats_best(choice.cost, choice.option)) choice.cost += surcharge_of(choice);
    if (beats_best(choice.cost, choice.option)) best_ = choice;
}

Cost Inserter::surcharge_of(const Choice& choice) {
    const Vehicle& vehicle = fleet_[choice.at.vehicle];
    const bool joins = choice.pickup_at >= 0;
    if (!joins) order_.set_with(MiniRoute{}, choice.option, 0, 0);
    Stop stops[2 * kMaxSeats];
    MiniRoute mini{};
    order_.build(instance_, stops, mini);
    chain_.clear().add(vehicle.at(1), vehicle.at(choice.at.mini)).add(&mini, &mini + 1);
    chain_.add(vehicle.at(choice.at.mini + joins), vehicle.at(vehicle.end()));
    return chain_.delay > 0 ? kNoCost / 2 : surcharge(choice.at.vehicle, chain_);
}

}  // namespace commutepool::search
