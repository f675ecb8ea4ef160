// A vehicle type, as model/vehicle_spec.py defines it, with a number for every limit that is not set.
#pragma once

#include <vector>

namespace commutepool {

struct VehicleType {
    int seats;
    int count;
    int depot;
    double cost_per_day;
    double cost_per_km;
    int from;
    int to;
    int longest_day;
    int features;
    int range;
    double charge_rate;  // meters of range for each second
    std::vector<int> chargers;
};

}  // namespace commutepool
