// A vehicle's mini routes in order, without its depot, put together from parts in order to be priced.
#pragma once

#include "search/mini_route.hpp"

namespace commutepool::search {

class Chain {
  public:
    struct Link {
        const MiniRoute* mini;
        Leg approach;
    };

    explicit Chain(const Legs& legs) : legs_(legs) {}

    Chain& clear() {
        links.clear();
        distance = duration = delay = 0;
        latest_start = kForever;
        earliest_finish = -kForever;
        seats = needs = 0;
        return *this;
    }

    // Appends the mini routes from `first` up to `last`, which follow each other in a vehicle.
    Chain& add(const MiniRoute* first, const MiniRoute* last) {
        for (const MiniRoute* mini = first; mini < last; ++mini) {
            const Leg approach = links.empty()   ? Leg{}
                                 : mini == first ? legs_(links.back().mini->last_place, mini->first_place)
                                                 : mini->approach;
            const int ready = earliest_finish + approach.time;
            const int start = std::min(ready, mini->timing.latest_start);
            delay += ready - start;
            duration += approach.time - (ready - start);
            latest_start = std::min(latest_start, mini->timing.latest_start - duration);
            duration += mini->timing.duration;
            earliest_finish = mini->timing.finish(start);
            distance += approach.distance + mini->timing.distance;
            seats = std::max(seats, mini->seats);
            needs |= mini->needs;
            links.push_back({mini, approach});
        }
        return *this;
    }

    std::vector<Link> links;
    // From the first pickup to the last drop-off. Like a mini route, a chain is three times.
    int64_t latest_start = kForever, duration = 0;
    int earliest_finish = -kForever;
    int64_t distance = 0, delay = 0;
    int seats = 0, needs = 0;

  private:
    const Legs& legs_;
};

}  // namespace commutepool::search
