#include "darp/inserter.hpp"

#include <algorithm>

namespace commutepool::darp {
namespace {

constexpr double kSkipChance = 0.02;

}  // namespace

Inserter::Inserter(const Network& network, Random& random)
    : net_(network), random_(random), scheduler_(network), out_of_(net_.start()), into_(net_.start()) {
    for (int stop = 0; stop < net_.start(); ++stop) {
        for (int other = 0; other <= net_.end(); ++other) {
            out_of_[stop].push_back({net_.step(stop, other), net_.distance(stop, other)});
            into_[stop].push_back({net_.step(other, stop), net_.distance(other, stop)});
        }
    }
}

bool Inserter::assign(Vehicle& vehicle, const Route& stops) {
    if (!scheduler_.fits(stops)) return false;
    scheduler_.slack(latest_, spare_);
    vehicle.stops = stops;
    vehicle.gaps.resize(stops.size() + 1);
    vehicle.length = 0;
    int from = net_.start(), load = 0;
    for (size_t at = 0; at <= stops.size(); ++at) {
        const int to = at < stops.size() ? stops[at] : net_.end();
        const double distance = stops.empty() ? 0 : net_.distance(from, to);
        vehicle.gaps[at] = {from,
                            to,
                            load,
                            net_.step(from, to),
                            distance,
                            scheduler_.times()[at],
                            latest_[at + 1] + kRounding,
                            spare_[at] + kRounding};
        vehicle.length += distance;
        load += (to % 2 ? -1 : 1) * net_.seats[to / 2];
        from = to;
    }
    return true;
}

std::optional<size_t> Inserter::insert(std::vector<Vehicle>& vehicles, int trip, double most) {
    for (refused_.clear();;) {
        Insertion best{most, vehicles.size(), 0, 0};
        bool tried_empty = false;
        for (size_t at = 0; at < vehicles.size(); ++at) {
            const bool empty = vehicles[at].stops.empty();
            if (!empty || !tried_empty) find_cheaper(vehicles[at].gaps, at, trip, best);
            tried_empty |= empty;
        }
        if (best.vehicle == vehicles.size()) return std::nullopt;
        trial_ = vehicles[best.vehicle].stops;
        trial_.insert(trial_.begin() + static_cast<std::ptrdiff_t>(best.dropoff_gap), 2 * trip + 1);
        trial_.insert(trial_.begin() + static_cast<std::ptrdiff_t>(best.pickup_gap), 2 * trip);
        if (assign(vehicles[best.vehicle], trial_)) return best.vehicle;
        refused_.push_back(best);
    }
}

// Its tests take constant time for each place, and let few through that the scheduler then refuses.
void Inserter::find_cheaper(const std::vector<Gap>& gaps, size_t vehicle, int trip, Insertion& best) {
    const int pickup = 2 * trip, dropoff = pickup + 1, most_load = net_.capacity - net_.seats[trip];
    const Link *to_pickup = into_[pickup].data(), *from_pickup = out_of_[pickup].data();
    const Link *to_dropoff = into_[dropoff].data(), *from_dropoff = out_of_[dropoff].data();
    const double opens = net_.earliest[pickup], closes = net_.latest[pickup] + kRounding;
    const double longest = net_.longest_ride[trip] + kRounding;
    const auto takes = [&](const Gap& gap) {
        return gap.load <= most_load && (!gap.load || net_.group[gap.from / 2] == net_.group[trip]);
    };

    // The drop-off would begin at `arrival`, in gap `last`.
    const auto offer = [&](double added, size_t first, size_t last, double arrival, double due) {
        if (added >= best.added) return;
        arrival = std::max(arrival, net_.earliest[dropoff]);
        if (arrival > due || arrival + from_dropoff[gaps[last].to].step > gaps[last].latest) return;
        const Insertion found{added, vehicle, first, last};
        // To skip one now and then varies the plans, but a trip must not be left out for it.
        if (best.added < kInfinity && random_.chance(kSkipChance)) return;
        if (std::ranges::find(refused_, found) == refused_.end()) best = found;
    };

    size_t first = std::ranges::lower_bound(gaps, opens, {}, &Gap::latest) - gaps.begin();
    for (; first < gaps.size() && gaps[first].earliest <= closes; ++first) {
        const Gap& gap = gaps[first];
        const Link in = to_pickup[gap.from], out = from_pickup[gap.to];
        const double added = in.distance + out.distance - gap.distance;
        double time = std::max(opens, gap.earliest + in.step);
        if (time > closes || !takes(gap)) continue;

        const Link direct = from_pickup[dropoff], onward = from_dropoff[gap.to];
        if (in.step + direct.step + onward.step - gap.step <= gap.spare) {
            offer(in.distance + direct.distance + onward.distance - gap.distance, first, first,
                  time + direct.step, std::min(net_.latest[dropoff] + kRounding, closes + longest));
        }
        if (added >= best.added || in.step + out.step - gap.step > gap.spare) continue;
        const double due =
            std::min(net_.latest[dropoff] + kRounding, std::min(closes, gap.latest - out.step) + longest);
        double ride = out.step;
        time += out.step;
        for (size_t last = first + 1; last < gaps.size() && ride <= longest; ++last) {
            const Gap& later = gaps[last];
            time = std::max(time, later.earliest);
            if (time > gaps[last - 1].latest || time > due || !takes(later)) break;
            const Link there = to_dropoff[later.from], back = from_dropoff[later.to];
            if (ride + there.step <= longest && there.step + back.step - later.step <= later.spare)
                offer(added + there.distance + back.distance - later.distance, first, last, time + there.step,
                      due);
            ride += later.step;
            time += later.step;
        }
    }
}

}  // namespace commutepool::darp
