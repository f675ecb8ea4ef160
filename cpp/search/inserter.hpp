// Finds the cheapest place for a trip: in a partner's mini route, or alone in a gap of a vehicle's day.
#pragma once

#include "common/random.hpp"
#include "search/partners.hpp"
#include "search/prices.hpp"

namespace commutepool::search {

class Inserter {
  public:
    Inserter(const Partners& partners, Fleet& fleet, Random& random, int most_runs = kForever)
        : instance_(fleet.instance()),
          partners_(partners),
          fleet_(fleet),
          random_(random),
          most_runs_(most_runs),
          hits_(instance_.size()) {}

    // Inserts the trip if that can cost less than `limit`. It tries the gaps of the touched vehicles and
    // of `sample` others, and with `blink` it overlooks a few places at random.
    bool insert(int trip, const Prices& prices, Cost limit, int sample, bool blink);

  private:
    struct Choice {
        Cost cost;
        Position at;
        int pickup_at;  // -1 for a run of its own
        int dropoff_at;
        Timing timing;
    };

    void try_partners(int trip);
    void try_run(int trip, Position at);
    void try_gaps(int trip, int sample);
    void try_vehicle(const Trip& trip, const Timing& alone, int vehicle);
    bool blinks() { return blink_ && random_.below(64) == 0; }

    const Instance& instance_;
    const Partners& partners_;
    Fleet& fleet_;
    Random& random_;
    int most_runs_;
    std::vector<int> hits_;  // by a run's name: how many of its trips are partners
    std::vector<int> names_;
    Prices prices_{};
    bool blink_ = false;
    Choice best_{};
};

}  // namespace commutepool::search
