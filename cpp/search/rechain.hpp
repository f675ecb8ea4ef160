// Moves whole mini routes between vehicles.
#pragma once

#include "common/random.hpp"
#include "search/fleet.hpp"

namespace commutepool::search {

class Rechainer {
  public:
    Rechainer(Fleet& fleet, Random& random)
        : fleet_(fleet), random_(random), ours_(fleet.instance().legs), theirs_(fleet.instance().legs) {}

    // Makes the cheapest of these changes with one of `sample` other vehicles, if it costs less than `limit`:
    // swapping all mini routes from `at` on for that vehicle's from about then on, or handing it the one at
    // `at` for one of its own or for none.
    bool rechain(Position at, Cost limit, int sample);

  private:
    // The arguments of Fleet::exchange.
    struct Exchange {
        Position other;
        int count = 0, other_count = 0;
    };

    Cost cost_with_types(Position at, const Exchange& exchange);

    Fleet& fleet_;
    Random& random_;
    Chain ours_, theirs_;
};

}  // namespace commutepool::search
