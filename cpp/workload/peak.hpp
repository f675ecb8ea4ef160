// The inbound trips of a peak, with times that no plan can beat. See docs/workload-bound.md.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/deadline.hpp"

namespace commutepool::workload {

// Bounds are kept for so many moments of each pickup window, `Peak::tick` seconds apart.
constexpr int kTicks = 64;

// It stands for `count` equal trips. Times are not negative.
struct Rider {
    int home;
    int site;
    int earliest_pickup;
    int latest_pickup;
    int earliest_dropoff;
    int latest_dropoff;
    int ride_limit;
    int seats;
    int pool;
    int count;
};

// A rider who could be picked up just before, and the least time from that pickup's start to this one's.
struct Step {
    uint16_t rider;
    uint16_t time;
};

// The legs between places, which may be read across for time running backward.
struct HomeLegs {
    const int16_t* times;
    ptrdiff_t row, column;

    int between(int from, int to) const { return times[from * row + to * column]; }
};

struct Peak {
    std::vector<Rider> riders;  // by earliest pickup
    int sites;
    int zones;  // Each site has its own levels, or all have the same.
    // By any chain of legs. The first two have a row for each rider.
    std::vector<int16_t> home_to_site, zone_to_home, site_to_site;
    int capacity;
    int stop_time;
    int tick = 1;
    std::vector<std::vector<Step>> steps{};  // by the later rider
    // Only in a narrowed peak: by how much a pass takes its bounds to be too high, for each rider still to
    // come.
    int discount = 0;

    int size() const { return static_cast<int>(riders.size()); }
    int zone(int site) const { return zones == 1 ? 0 : site; }
    int to_site(int rider, int site) const { return home_to_site[static_cast<size_t>(rider) * sites + site]; }
    int approach(int zone, int rider) const {
        return zone_to_home[static_cast<size_t>(rider) * zones + zone];
    }
    int between_sites(int from, int to) const { return site_to_site[static_cast<size_t>(from) * sites + to]; }
    int first_tick(int rider) const { return riders[rider].earliest_pickup / tick; }

    // Sets `tick` and fills `steps`. It is false if the deadline came first.
    bool link(const HomeLegs& legs, const Deadline& deadline);
};

}  // namespace commutepool::workload
