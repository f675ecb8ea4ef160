#include "search/shorten_walks.hpp"

#include "search/complete.hpp"
#include "search/inserter.hpp"

namespace commutepool::search {

std::vector<Route> shorten_walks(const Partners& partners, const std::vector<Route>& routes, bool by_cost) {
    const Instance& instance = partners.instance();
    Fleet fleet(instance, by_cost, {0, kStrictPrices.lateness});
    Random random(0);
    Inserter inserter(partners, fleet, random);
    const std::vector<int> trips = load(fleet, routes, {});
    std::vector<int> removed;
    for (bool has_changed = true; std::exchange(has_changed, false);) {
        for (const int trip : trips) {
            if (!fleet.carries(trip)) continue;
            const MiniRoute& mini = fleet.mini_at(fleet.position(trip));
            int at = 0;
            while (fleet.trip_at(mini, at) != trip) ++at;
            const int option = mini.stops[at].option, used = fleet.used();
            if (option == trip) continue;
            const Cost before = fleet.cost();
            removed.clear();
            fleet.remove_trip(trip, removed);
            const bool is_better = removed.size() == 1 &&
                                   inserter.insert(trip, before + 1 - fleet.cost(), 24, false, option) &&
                                   fleet.lateness() == 0 && fleet.used() <= used;
            is_better ? fleet.commit() : fleet.undo();
            has_changed |= is_better;
        }
    }
    return fleet.routes();
}

}  // namespace commutepool::search
