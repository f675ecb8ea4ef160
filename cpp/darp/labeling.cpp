#include "darp/labeling.hpp"

#include <bit>
#include <functional>
#include <queue>
#include <tuple>

#include "common/random.hpp"
#include "darp/label_store.hpp"

namespace commutepool::darp {
namespace {

constexpr int kRoutesPerTrip = 2;
constexpr size_t kRoutesLookedAt = 20'000;
// With this many riders aboard or more, labels compete in one beam.
constexpr size_t kBeamsPerStop = 8;
// The cap on labels also caps their rides, at this mean.
constexpr size_t kRidesPerLabel = 5;

class Labeling {
  public:
    Labeling(const Network& network, const Pricing& pricing)
        : net_(network), pricing_(pricing), stops_(net_.end() + 1), bit_(net_.trips()), pickups_(stops_) {
        Random random(0);
        for (int stop = 0; stop < stops_; ++stop) stop_key_.push_back(random.next());
        for (int trip = 0; trip < net_.trips(); ++trip) trip_key_.push_back(random.next());
        if (pricing.width) beams_.resize(stops_ * kBeamsPerStop);

        relaxed_ = !pricing.width && std::ranges::count(pricing.once, true) <= 64;
        std::vector<int> useful;
        for (int trip = 0; trip < net_.trips(); ++trip) {
            if ((pricing.metric || pricing.width) && pricing.duals[trip] <= 0) continue;
            useful.push_back(2 * trip);
            if (!relaxed_ || !pricing.once[trip]) continue;
            bit_[trip] = uint64_t{1} << remembered_.size();
            remembered_.push_back(trip);
        }
        std::ranges::stable_sort(useful, {}, [&](int pickup) { return net_.earliest[pickup]; });
        for (int stop = 0; stop < stops_; ++stop) {
            for (const int pickup : useful)
                if (has_edge(stop, pickup)) pickups_[stop].push_back(pickup);
        }
    }

    Priced run(const Deadline& deadline) {
        const int start = net_.start();
        const double time = net_.earliest[start], longest = net_.longest_ride.back();
        const double due = std::min(net_.latest[net_.end()], net_.latest[start] + longest);
        extended_ = {{std::min(longest, due - time), due, net_.trips()}};
        store_.add({time, 0, stop_key_[start], 0, start, -1}, extended_);
        queue_.emplace(time, 0, 0);
        for (size_t turn = 0; !queue_.empty(); ++turn) {
            if (store_.size() > pricing_.max_labels) break;
            if (store_.ride_count() / kRidesPerLabel > pricing_.max_labels) break;
            if (turn % 256 == 0 && deadline.passed()) break;
            const int id = std::get<2>(queue_.top());
            queue_.pop();
            settle(id);
        }
        return {best_routes(), least_, queue_.empty(), relaxed_ && queue_.empty(), store_.size()};
    }

  private:
    bool has_edge(int from, int to) const { return pricing_.edges[static_cast<size_t>(from) * stops_ + to]; }

    std::priority_queue<double>& beam(int stop, size_t riders) {
        return beams_[stop * kBeamsPerStop + std::min(riders, kBeamsPerStop - 1)];
    }

    bool outside_beam(int stop, size_t riders, double value) {
        if (!pricing_.width) return false;
        const auto& best = beam(stop, riders);
        return best.size() >= pricing_.width && value >= best.top();
    }

    void settle(int id) {
        const Label label = store_[id];
        const size_t riders = label.ride_count - 1;
        if (label.dominated || outside_beam(label.stop, riders, label.value)) return;
        aboard_.assign(store_.rides(label).begin(), store_.rides(label).end());
        if (pricing_.metric) {
            // A label that is as good with one rider fewer can follow any path of this one.
            for (size_t at = 0; at < riders; ++at)
                if (store_.has_better(label.key ^ trip_key_[aboard_[at].trip], label)) return;
        }
        store_.retire_before(label);
        if (pricing_.width) {
            auto& best = beam(label.stop, riders);
            best.push(label.value);
            if (best.size() > pricing_.width) best.pop();
        }

        int free_seats = net_.capacity;
        double due = aboard_.back().deadline;
        for (size_t at = 0; at < riders; ++at) {
            const Ride& ride = aboard_[at];
            free_seats -= net_.seats[ride.trip];
            due = std::min(due, ride.deadline);
            if (has_edge(label.stop, 2 * ride.trip + 1)) extend(id, label, 2 * ride.trip + 1);
        }
        for (const int pickup : pickups_[label.stop]) {
            if (net_.earliest[pickup] > due + kRounding) break;
            if (net_.seats[pickup / 2] > free_seats) continue;
            if (riders && net_.group[pickup / 2] != net_.group[aboard_[0].trip]) continue;
            extend(id, label, pickup);
        }
        if (!riders && has_edge(label.stop, net_.end())) extend(id, label, net_.end());
    }

    void extend(int id, const Label& from, int stop) {
        const int trip = stop / 2;
        const bool pickup = stop % 2 == 0;
        const double step = net_.step(from.stop, stop),
                     time = std::max(from.time + step, net_.earliest[stop]);
        if (time > net_.latest[stop] + kRounding) return;
        const double value = from.value + pricing_.distance_weight * net_.distance(from.stop, stop) -
                             (pickup ? pricing_.duals[trip] : 0);
        const size_t riders = pickup ? aboard_.size() : aboard_.size() - 2;
        if (stop != net_.end() && outside_beam(stop, riders, value)) return;
        if (!carry_rides(stop, step, time)) return;
        if (stop == net_.end()) {
            least_ = std::min(least_, value);
            if (value < pricing_.threshold) finished_.emplace_back(value, id);
            return;
        }
        if (pickup && (relaxed_ ? (from.served & bit_[trip]) != 0 : has_served(id, trip))) return;
        if (!can_drop_off_pairs(stop)) return;

        uint64_t served = from.served | bit_[trip];
        for (uint64_t left = served; left; left &= left - 1) {
            const int other = remembered_[std::countr_zero(left)];
            if (time > net_.latest[2 * other] + kRounding) served &= ~bit_[other];
        }
        const uint64_t key = from.key ^ stop_key_[from.stop] ^ stop_key_[stop] ^ trip_key_[trip];
        if (store_.add({time, value, key, served, stop, id}, extended_))
            queue_.emplace(time, value, static_cast<int>(store_.size()) - 1);
    }

    // Fills extended_ with the rides after `stop`. Fails if one of them could not end in time.
    bool carry_rides(int stop, double step, double time) {
        const int trip = stop / 2;
        double latest = net_.latest[stop];
        for (const Ride& ride : aboard_) {
            if (ride.trip != trip) continue;
            latest = std::min(latest, ride.deadline);
            if (stop % 2 == 0 || step > ride.slack + kRounding || time > latest + kRounding) return false;
        }
        extended_.clear();
        const auto carry = [&](int rider, double slack, double deadline) {
            deadline = std::min(deadline, latest + slack);
            slack = std::min(slack, deadline - time);
            if (net_.least_step(stop, 2 * rider + 1) > slack + kRounding) return false;
            if (net_.earliest[2 * rider + 1] > deadline + kRounding) return false;
            extended_.push_back({slack, deadline, rider});
            return true;
        };
        bool boarding = stop % 2 == 0;
        for (const Ride& ride : aboard_) {
            if (boarding && trip < ride.trip) {
                if (!carry(trip, net_.longest_ride[trip], net_.latest[stop + 1])) return false;
                boarding = false;
            }
            if (ride.trip != trip && !carry(ride.trip, ride.slack - step, ride.deadline)) return false;
        }
        return true;
    }

    // Whether every two riders in extended_ can be dropped off in one order or the other.
    bool can_drop_off_pairs(int stop) const {
        const auto in_order = [&](const Ride& first, const Ride& second) {
            const int via = 2 * first.trip + 1;
            const double between = net_.least_step(via, 2 * second.trip + 1) - kRounding;
            return net_.least_step(stop, via) + between <= second.slack &&
                   net_.earliest[via] + between <= second.deadline;
        };
        for (size_t one = 1; one + 1 < extended_.size(); ++one) {
            for (size_t other = 0; other < one; ++other) {
                if (!in_order(extended_[one], extended_[other]) &&
                    !in_order(extended_[other], extended_[one]))
                    return false;
            }
        }
        return true;
    }

    bool has_served(int id, int trip) const {
        for (; id > 0 && store_[id].time >= net_.earliest[2 * trip]; id = store_[id].parent)
            if (store_[id].stop / 2 == trip) return true;
        return false;
    }

    // The cheapest routes mostly differ in a stop or two, which would swell the master and tell it little.
    std::vector<Route> best_routes() {
        std::ranges::sort(finished_);
        finished_.resize(std::min(finished_.size(), kRoutesLookedAt));
        std::vector<Route> routes;
        std::vector<int> uses(net_.trips());
        Route route;
        double soonest = kInfinity;
        for (const auto& [value, last] : finished_) {
            if (pricing_.undominated && store_[last].time >= soonest) continue;
            soonest = store_[last].time;
            route.clear();
            for (int id = last; id > 0; id = store_[id].parent) route.push_back(store_[id].stop);
            if (!pricing_.undominated &&
                std::ranges::all_of(route, [&](int stop) { return uses[stop / 2] >= kRoutesPerTrip; }))
                continue;
            for (const int stop : route) uses[stop / 2] += stop % 2;
            routes.emplace_back(route.rbegin(), route.rend());
        }
        return routes;
    }

    using Waiting = std::tuple<double, double, int>;  // time, value, label

    const Network& net_;
    const Pricing& pricing_;
    const int stops_;
    bool relaxed_;
    std::vector<uint64_t> stop_key_, trip_key_, bit_;
    std::vector<int> remembered_;            // the trip of each bit
    std::vector<std::vector<int>> pickups_;  // after each stop, by their earliest time
    std::vector<std::priority_queue<double>> beams_;
    LabelStore store_;
    std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> queue_;
    std::vector<Ride> aboard_, extended_;
    std::vector<std::pair<double, int>> finished_;
    double least_ = kInfinity;
};

}  // namespace

Priced price(const Network& network, const Pricing& pricing, const Deadline& deadline) {
    return Labeling(network, pricing).run(deadline);
}

}  // namespace commutepool::darp
