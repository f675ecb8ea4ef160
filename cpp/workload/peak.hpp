// The inbound trips of a peak, with times that no plan can beat. See docs/workload-bound.md.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "common/deadline.hpp"

namespace commutepool::workload {

struct Rider {
    int home;
    int site;
    int earliest_pickup;
    int latest_pickup;
    int latest_dropoff;
    int ride_limit;
    int seats;
    int pool;
    int approach;  // from the last site to the home
};

// A rider who could be picked up next, and the least time from one pickup's start to the next one's.
struct Step {
    int rider;
    int time;
};

// What is known of the legs between homes, which are numbered from 0.
struct HomeLegs {
    int homes;
    // The known legs, under the ascending keys source * homes + target.
    std::span<const int64_t> keys;
    std::span<const int> times;
    // A row for each home. Any other leg takes at least the most by which its source's row exceeds its
    // target's, less `slack`.
    std::span<const int16_t> bearings;
    int slack;
};

// The most by which an entry of one row exceeds the other's, or 0.
template <class Time>
Time largest_excess(const Time* row, const Time* other, size_t width) {
    Time most = 0;
    for (size_t at = 0; at < width; ++at) most = std::max(most, static_cast<Time>(row[at] - other[at]));
    return most;
}

struct Peak {
    std::vector<Rider> riders;  // by earliest pickup
    int sites;
    std::vector<int> home_to_site;
    std::vector<int> site_to_site;  // keeps the triangle inequality
    int capacity;
    int stop_time;
    std::vector<std::vector<Step>> steps;  // by rider

    int size() const { return static_cast<int>(riders.size()); }
    int to_site(int rider, int site) const {
        return home_to_site[static_cast<size_t>(riders[rider].home) * sites + site];
    }
    int between_sites(int from, int to) const { return site_to_site[static_cast<size_t>(from) * sites + to]; }

    // Fills `steps`. It is false if the deadline came first.
    bool link(const HomeLegs& legs, const Deadline& deadline);
};

}  // namespace commutepool::workload
