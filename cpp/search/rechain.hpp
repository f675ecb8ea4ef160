// Moves whole mini routes between vehicles.
#pragma once

#include "common/random.hpp"
#include "search/prices.hpp"

namespace commutepool::search {

// Makes the cheapest of these changes with one of `sample` other vehicles, if it costs less than `limit`:
// swapping all runs from `at` on for that vehicle's from about then on, or handing it the run at `at` for
// one of its own or for none.
bool rechain(Fleet& fleet, Position at, const Prices& prices, Cost limit, int sample, Random& random);

}  // namespace commutepool::search
