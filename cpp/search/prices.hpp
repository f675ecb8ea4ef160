#pragma once

#include "search/fleet.hpp"

namespace commutepool::search {

constexpr Cost kNoCost = Cost{1} << 60;

// What a vehicle and a second of lateness are worth, in meters.
struct Prices {
    Cost vehicle;
    Cost lateness;

    Cost of(const Fleet& fleet) const {
        return fleet.distance() + vehicle * fleet.used() + lateness * fleet.lateness();
    }
};

}  // namespace commutepool::search
