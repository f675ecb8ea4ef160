// Anneals a valid plan with the search's own moves, for its cost plus the price of its late trips.
#pragma once

#include "common/deadline.hpp"
#include "punctual/risk.hpp"
#include "search/partners.hpp"

namespace commutepool::punctual {

struct Steadying {
    std::vector<search::Route> routes;
    std::vector<float> cautions;  // by trip, as in Habit
    int spare_vehicles;
    bool by_cost;
    bool changes_routes;  // or only their times
    int64_t iterations;
    double first_temperature, last_temperature;  // in meters
    uint64_t seed;
};

struct Steadied {
    std::vector<search::Route> routes;
    std::vector<float> cautions;
    std::vector<int> pickups;  // by trip
};

// The routes keep every rule, and serve the same trips. Each pickup is as near to the riders' wishes as costs
// no punctuality. The times may overlook a type's longest day, so they are wishes for the final schedule.
Steadied steady(const search::Partners& partners, const std::vector<Stakes>& stakes, const Sample& sample,
                const Steadying& work, const Deadline& deadline);

}  // namespace commutepool::punctual
