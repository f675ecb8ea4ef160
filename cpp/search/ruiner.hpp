// Takes trips out around a seed: singly, as whole mini routes, or as strings of homes.
#pragma once

#include "common/random.hpp"
#include "search/mini_route.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

// `Plan` holds mini routes, and has `carries`, `mini_of`, `remove_trip` and `remove_mini_of`.
template <class Plan>
class Ruiner {
  public:
    static constexpr int kLong = 6;  // trips in a mini route, above which a part of it is a ruin of its own

    // With the chance `whole`, it mostly takes trips together with those that ride with them.
    Ruiner(Plan& plan, int seed, double whole, Random& random, std::vector<int>& removed)
        : plan_(plan),
          random_(random),
          removed_(removed),
          seed_size_(plan.carries(seed) ? plan.mini_of(seed).size : 0),
          count_(2 + random.below(std::clamp(3 * seed_size_ / 2, 9, 24))),
          goal_(removed.size() + count_),
          together_(random.chance(whole) ? 0.9 : 0.2) {}

    bool is_done() const { return removed_.size() >= goal_; }
    bool seed_rides_long() const { return seed_size_ > kLong; }

    void take(int trip) {
        if (!plan_.carries(trip)) return;
        if (!random_.chance(together_)) return plan_.remove_trip(trip, removed_);
        const int size = plan_.mini_of(trip).size;
        const int length = size <= kLong || random_.chance(0.05) ? size : 2 + random_.below(count_ - 1);
        length < size ? take_string(trip, length) : plan_.remove_mini_of(trip, removed_);
    }

    void take_some_of(std::span<const int> partners) {
        const double skip = random_.unit() * 0.7;
        for (const int partner : partners) {
            if (is_done()) break;
            if (!random_.chance(skip)) take(partner);
        }
    }

  private:
    // Takes out `length` trips whose homes are visited one after the other, this trip among them.
    void take_string(int trip, int length) {
        const Instance& instance = plan_.instance();
        const MiniRoute mini = plan_.mini_of(trip);  // Its stops outlast the changes.
        const auto trip_at = [&](int stop) { return instance.trip_of(mini.stops[stop].option); };
        const int homes = instance.trips[trip].outbound() ? mini.size : 0;
        int at = 0;
        while (trip_at(homes + at) != trip) ++at;
        const int first = homes + std::clamp(at - random_.below(length), 0, mini.size - length);
        for (at = first; at < first + length; ++at) {
            if (plan_.carries(trip_at(at))) plan_.remove_trip(trip_at(at), removed_);
        }
    }

    Plan& plan_;
    Random& random_;
    std::vector<int>& removed_;
    const int seed_size_, count_;
    const size_t goal_;
    const double together_;
};

}  // namespace commutepool::search
