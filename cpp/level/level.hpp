// Anneals mini routes without their vehicles, to lower the highest load. See docs/city.md.
#pragma once

#include "common/deadline.hpp"
#include "level/pool.hpp"
#include "search/partners.hpp"

namespace commutepool::level {

struct Leveling {
    int64_t iterations;
    // In seconds of a vehicle's time, at the price that they have where the change is made.
    double first_temperature, last_temperature;
    // A meter costs this, where a second of the peak costs about 1.
    double meter_price;
    // The speed at which a mini route's meters count toward the price of its seconds.
    double meters_per_second;
    // How often a trip that is far from the peak is tried, against one within it.
    double off_peak_effort;
    // The price of a trip that has an option with a narrower window, and does not take it.
    double fine;
    uint64_t seed;
};

struct Leveled {
    std::vector<Route> mini_routes;
    std::vector<Span> spans;
    int64_t iterations;
};

// Without `spans`, it chooses times for the mini routes.
Leveled level(const search::Partners& partners, const std::vector<Route>& mini_routes,
              std::span<const Span> spans, EmptyDrives drives, LoadPrices& prices, const Leveling& leveling,
              const Deadline& deadline);

}  // namespace commutepool::level
