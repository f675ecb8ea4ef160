// Trips as the labeling sees them: from the site to the home. Time runs backward for inbound ones.
#pragma once

#include <cstdint>
#include <vector>

#include "common/instance.hpp"

namespace commutepool::bounds {

struct Rider {
    int site;
    int home;
    int site_opens;
    int site_closes;
    int home_opens;
    int home_closes;
    int longest;  // from the start of one stop to the start of the other
    int seats;
    std::vector<int> followers;  // the trips that could have the next stop at a home, the nearest first
    // The trips that a path still knows to be aboard after this one's stop, itself first (ng-routes).
    std::vector<int> remembered;
};

// The mini routes whose last stop at a site is at `site`, between two times.
struct Root {
    int site;
    int opens;
    int closes;
    bool outbound;
    std::vector<int> trips;  // all that could be aboard
};

struct Riders {
    static constexpr size_t kMostRemembered = 32;

    // No chain of `relaxed`'s legs may beat one leg, in time or in distance, even with no time for its stops.
    explicit Riders(const Instance& relaxed);

    Leg leg(bool outbound, int from, int to) const {
        return outbound ? instance.legs(from, to) : instance.legs(to, from);
    }
    // The least time from the start of a rider's stop at their site to that of the root's.
    int lead(const Root& root, const Rider& rider) const {
        return rider.site == root.site ? 0
                                       : instance.stop_time + leg(root.outbound, rider.site, root.site).time;
    }
    bool can_follow(int trip, int next) const;
    // The position of `other` among the trips that `trip` remembers, or -1.
    int slot(int trip, int other) const { return slots_[trip * all.size() + other]; }
    // Rules out the repeated visits of a path from now on, as far as there is room. False if it has none.
    bool forbid_repeats(const std::vector<int>& path);

    Instance instance;
    std::vector<Rider> all;
    std::vector<Root> roots;
    int most_seats = 1;  // of one trip

  private:
    void find_roots();
    void find_followers(int trip);
    void remember(int trip, int other);

    std::vector<int8_t> slots_;
};

}  // namespace commutepool::bounds
