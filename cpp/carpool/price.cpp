// Branch and bound over one driver's pickups, then over the drop-offs.
#include <algorithm>
#include <array>
#include <limits>
#include <map>

#include "carpool/carpool.hpp"
#include "ctspav/aboard.hpp"

namespace commutepool::carpool {
namespace {

class Search {
  public:
    Search(const Instance& instance, const Legs& least, const Prices& prices, int driver, double below,
           int most, int64_t steps, const Deadline& deadline)
        : instance_(instance),
          least_(least),
          prices_(prices),
          deadline_(deadline),
          driver_(driver),
          most_(most),
          below_(below),
          steps_left_(steps) {}

    Priced run() {
        std::vector<int> others;
        for (int trip = 0; trip < instance_.size(); ++trip) {
            if (instance_.trips[trip].pool == instance_.trips[driver_].pool) others.push_back(trip);
        }
        std::ranges::stable_sort(others, std::greater{}, [&](int trip) { return prices_.prizes[trip]; });
        stops_ = {2 * driver_};
        pick_up_more(Aboard(instance_, driver_), 0, 0, others);
        keep_cheapest();
        Priced priced{{}, std::min(below_, unexplored_)};
        for (auto& [party, path] : found_) priced.paths.push_back(std::move(path));
        std::ranges::stable_sort(priced.paths, {}, &PricedPath::reduced_cost);
        return priced;
    }

  private:
    using Party = std::array<int, kMaxCapacity>;

    // The least distance to the end of the mini route, or -1 if someone cannot be dropped off in time.
    int distance_left(const Aboard& aboard) const {
        const int end = instance_.trips[driver_].destination, stop = instance_.stop_time;
        const Leg direct = least_(aboard.place(), end);
        int time = direct.time, distance = direct.distance;
        for (const Rider& rider : aboard.riders()) {
            const int via = instance_.trips[rider.trip].destination;
            const Leg there = least_(aboard.place(), via), onward = least_(via, end);
            if (!aboard.allows(rider, stop + there.time)) return -1;
            if (rider.trip == driver_) continue;  // A leg from a place to itself may take time.
            time = std::max(time, there.time + onward.time);
            distance = std::max(distance, there.distance + onward.distance);
        }
        const Rider& driver = *std::ranges::find(aboard.riders(), driver_, &Rider::trip);
        return aboard.allows(driver, time + stop * static_cast<int>(aboard.riders().size())) ? distance : -1;
    }

    // Whether to search a branch that costs at least `optimistic`.
    bool enter(double optimistic, double below) {
        if (optimistic >= below) return false;
        if (steps_left_ % 1024 == 0 && deadline_.passed()) steps_left_ = 0;
        if (steps_left_ == 0) {
            unexplored_ = std::min(unexplored_, optimistic);
            return false;
        }
        --steps_left_;
        return true;
    }

    // `candidates` holds everyone who might still join, the highest prize first.
    void pick_up_more(const Aboard& aboard, int distance, double prize, const std::vector<int>& candidates) {
        const int left = distance_left(aboard), free_seats = instance_.capacity - aboard.seats();
        if (left < 0) return;
        const double as_is = prices_.per_meter * (distance + left) - prize;
        double optimistic = as_is;
        std::vector<int> joiners;
        for (const int trip : candidates) {
            if (free_seats == 0) break;
            if (std::ssize(joiners) < free_seats &&
                optimistic - (free_seats - std::ssize(joiners)) * std::max(0.0, prices_.prizes[trip]) >=
                    below_)
                return;
            if (aboard.has(trip)) continue;
            Aboard next = aboard;
            const int step = instance_.stop_time + least_(aboard.place(), instance_.trips[trip].origin).time;
            if (!next.pick_up(instance_, trip, step) || distance_left(next) < 0) continue;
            if (std::ssize(joiners) < free_seats) optimistic -= std::max(0.0, prices_.prizes[trip]);
            joiners.push_back(trip);
        }
        if (!enter(optimistic, below_)) return;
        if (as_is < below_) finish(aboard, distance, prize);

        for (const int trip : joiners) {
            Aboard next = aboard;
            const Leg leg = instance_.legs(aboard.place(), instance_.trips[trip].origin);
            if (!next.pick_up(instance_, trip, instance_.stop_time + leg.time)) continue;
            stops_.push_back(2 * trip);
            pick_up_more(next, distance + leg.distance, prize + prices_.prizes[trip], joiners);
            stops_.pop_back();
        }
    }

    void finish(const Aboard& aboard, int distance, double prize) {
        Party party;
        party.fill(-1);
        std::ranges::transform(aboard.riders(), party.begin(), &Rider::trip);
        const auto known = found_.find(party);
        PricedPath best{{}, 0, known == found_.end() ? below_ : std::min(below_, known->second.reduced_cost)};
        drop_off_more(aboard, distance, prize, best);
        if (best.stops.empty()) return;
        found_[party] = std::move(best);
        if (found_.size() >= 2 * most_) keep_cheapest();
    }

    void drop_off_more(const Aboard& aboard, int distance, double prize, PricedPath& best) {
        if (aboard.riders().empty()) {
            const double cost = prices_.per_meter * distance - prize;
            if (cost < best.reduced_cost) best = {stops_, distance, cost};
            return;
        }
        const int left = distance_left(aboard);
        if (left < 0 || !enter(prices_.per_meter * (distance + left) - prize, best.reduced_cost)) return;
        for (const Rider& rider : aboard.riders()) {
            if (rider.trip == driver_ && aboard.riders().size() > 1) continue;
            Aboard next = aboard;
            const Leg leg = instance_.legs(aboard.place(), instance_.trips[rider.trip].destination);
            if (!next.drop_off(instance_, rider.trip, instance_.stop_time + leg.time)) continue;
            stops_.push_back(2 * rider.trip + 1);
            drop_off_more(next, distance + leg.distance, prize, best);
            stops_.pop_back();
        }
    }

    void keep_cheapest() {
        if (found_.size() <= most_) return;
        std::vector<std::pair<double, Party>> ranked;
        for (const auto& [party, path] : found_) ranked.emplace_back(path.reduced_cost, party);
        std::ranges::sort(ranked);
        below_ = std::min(below_, ranked[most_].first);
        for (size_t at = most_; at < ranked.size(); ++at) found_.erase(ranked[at].second);
    }

    const Instance& instance_;
    const Legs& least_;
    const Prices& prices_;
    const Deadline& deadline_;
    int driver_;
    size_t most_;
    double below_;
    int64_t steps_left_;
    double unexplored_ = std::numeric_limits<double>::infinity();
    Stops stops_;
    std::map<Party, PricedPath> found_;
};

}  // namespace

Priced price(const Instance& instance, const Legs& least, const Prices& prices, int driver, double below,
             int most, int64_t steps, const Deadline& deadline) {
    return Search(instance, least, prices, driver, below, most, steps, deadline).run();
}

}  // namespace commutepool::carpool
