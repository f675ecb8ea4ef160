// Times a vehicle's day for punctuality, and prices its late trips on a sample of days.
#pragma once

#include "punctual/delays.hpp"
#include "search/cost_evaluator.hpp"

namespace commutepool::punctual {

using search::Chain;
using search::Cost;

constexpr int kNotHeld = -kNoLeg;
// The caution of a pickup that stays at its held time, whatever the delay.
constexpr float kHolds = -1;

// What makes one trip late, and what that costs. Prices are in meters.
struct Stakes {
    int pickup_stand;   // the part of the leg after its pickup that is not driving
    int dropoff_stand;  // likewise
    int grace;
    int deadline;
    int wish;
    int held;      // its pickup in an earlier plan, or kNotHeld
    double price;  // of being late every day
    double aim;    // the odds below which it costs `short_price` too, and ever more steeply
    double short_price;
};

// The rows of `overruns` are for a vehicle's drives in turn, with a column for each day.
struct Sample {
    std::vector<Short> overruns;
    size_t days;
    double recovery;    // idle time of this share of the driving before it absorbs any delay
    double steepness;   // how fast the price rises below a trip's aim
    double move_price;  // of a held pickup at another time, and again for each five minutes
};

// How one pickup is timed. It is planned so late that a delay of `caution` standard deviations is within the
// grace, as far as the rules let it be.
struct Habit {
    float caution = 1.4F;
    int not_before = -kForever;
};

class Risk {
  public:
    Risk(const Instance& instance, const std::vector<Stakes>& stakes, const Sample& sample);

    // The price of the chain's late trips, in a vehicle of that type or, at -1, of none yet.
    Cost of(const Chain& chain, int type) { return evaluate(chain, type, false); }
    // The same, and it sets `pickups` and `odds` for the chain's trips.
    Cost record(const Chain& chain, int type) { return evaluate(chain, type, true); }

    // By trip.
    std::vector<Habit> habits;
    std::vector<int> pickups;
    std::vector<double> odds;

  private:
    // Times are counted in seconds waited: a stop's time, less its `offset`.
    struct Step {
        int trip;
        int boarded;  // for a drop-off, the position of its pickup in the mini route; -1 for a pickup
        int drive;
        int offset;  // from the first stop, without waits
        int earliest, latest;
        int room;  // of a pickup: how long the vehicle may wait with this rider aboard
        int last;  // of a pickup: the position of its mini route's last
    };
    struct Known {
        uint64_t key = 0;
        double price = 0;
    };

    Cost evaluate(const Chain& chain, int type, bool records);
    void list_steps(const Chain& chain, int type);
    void narrow_windows();
    double drive(size_t first, size_t end, bool records);

    const Instance& instance_;
    const std::vector<Stakes>& stakes_;
    const Sample& sample_;
    search::CostEvaluator evaluator_;
    Delays delays_;
    std::vector<Short> on_time_;  // a row for each rider aboard
    std::vector<Step> steps_;
    std::vector<Known> known_;  // the prices of stretches of days that were driven lately
};

}  // namespace commutepool::punctual
