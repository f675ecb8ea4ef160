// Places an electric vehicle's charges in the gaps of its chain. See docs/search.md.
#pragma once

#include "search/chain.hpp"

namespace commutepool::search {

struct Charge {
    int gap;  // how many mini routes come before it
    int place;
    int seconds;
};

class Charging {
  public:
    struct Outcome {
        int64_t detour;    // in meters
        int64_t lateness;  // the delays, and the range that is lacking
    };

    explicit Charging(const Instance& instance) : instance_(instance) {}

    // Chooses where to charge, for a vehicle that leaves its depot from `from` on and is back by `to`.
    Outcome plan(const Chain& chain, const VehicleType& type, int from, int to);
    // Those of the last plan that it cannot do without, each as short as it can be.
    std::vector<Charge> needed_charges();

  private:
    // The way to a mini route, or from the last one to the depot.
    struct Gap {
        Timing next;
        Leg direct;
        int charger = -1;
        Leg there{}, onward{};
        bool is_used = false;
        int most_seconds = kForever;
        int64_t latest = 0;  // at its end
        int seconds = 0;

        int time() const { return is_used ? there.time + onward.time : direct.time; }
        int detour() const { return there.distance + onward.distance - direct.distance; }
    };

    void add_gap(int from, int to, Leg direct, const Timing& next, bool is_first, bool is_last);
    Outcome drive();

    const Instance& instance_;
    const VehicleType* type_ = nullptr;
    int from_ = 0;
    std::vector<Gap> gaps_;
};

}  // namespace commutepool::search
