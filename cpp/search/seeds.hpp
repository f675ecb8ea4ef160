// Chooses the trip around which the next change is tried.
#pragma once

#include "common/random.hpp"
#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

class Seeds {
  public:
    Seeds(const Partners& partners, const Fleet& fleet, Random& random)
        : partners_(partners), fleet_(fleet), random_(random) {}

    // One of `trips`. In a large plan, a few in a row are partners, as their legs are then in the cache.
    int any_of(const std::vector<int>& trips) {
        constexpr size_t kLarge = 1000;
        constexpr int kStay = 32;
        if (trips.size() < kLarge) return trips[random_.below(trips.size())];
        if (stayed_++ % kStay == 0) center_ = trips[random_.below(trips.size())];
        return near(center_, 0.1);
    }

    // A mini route for which its vehicle is late. There must be one.
    Position late_position() {
        int vehicle;
        do {
            vehicle = random_.below(fleet_.size());
        } while (fleet_[vehicle].fit.lateness == 0);
        return {vehicle, fleet_.late_mini(vehicle, random_.below(fleet_[vehicle].fit.lateness))};
    }

    // A trip of such a mini route, or of one shortly before it.
    int late() {
        Position at = late_position();
        at.mini = std::max(1, at.mini - random_.below(3));
        const MiniRoute& mini = fleet_.mini_at(at);
        return near(fleet_.trip_at(mini, random_.below(mini.size)), 0.7);
    }

    // The trip itself with that chance, or else one of its partners.
    int near(int trip, double chance) {
        const std::span<const int> partners = partners_.of(trip);
        if (partners.empty() || random_.chance(chance)) return trip;
        const int partner = partners[random_.below(partners.size())];
        return fleet_.carries(partner) ? partner : trip;
    }

  private:
    const Partners& partners_;
    const Fleet& fleet_;
    Random& random_;
    int center_ = 0;
    uint64_t stayed_ = 0;
};

}  // namespace commutepool::search
