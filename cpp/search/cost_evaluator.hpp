// What a vehicle's day costs, in one unit for every objective, and which type makes it cheapest.
//
// Whatever a type cannot do counts as lateness: too few seats, a missing feature, time beyond its hours and
// range that is lacking. So the search treats all of them as it treats a delay.
#pragma once

#include "search/charging.hpp"

namespace commutepool::search {

// A chain in a vehicle of one type.
struct Fit {
    int type = -1;
    int lateness = 0;
    int64_t distance = 0;  // from the depot and back, by way of its chargers
    Cost price = 0;        // of the day and the distance
};

// What is added to the vehicles' own prices.
struct Prices {
    Cost vehicle;
    Cost lateness;               // for each second
    Cost overbooking = kNoCost;  // for a vehicle beyond its type's count
};

class CostEvaluator {
  public:
    // By cost, the cheapest type's meter is the unit. Otherwise every meter is.
    CostEvaluator(const Instance& instance, bool by_cost, Prices initial);

    Prices prices;

    const Instance& instance() const { return instance_; }
    // Whether there is one type, which can drive any chain for the price of its meters.
    bool is_plain() const { return is_plain_; }
    // The price of a meter, on average over the types.
    double typical_meter() const { return typical_meter_; }

    Fit fit(const Chain& chain, int type);
    // The cheapest, given how many of each type the other vehicles are.
    Fit best_fit(const Chain& chain, std::span<const int> in_use);
    // Those of the last `fit`.
    std::vector<Charge> charges() {
        return has_charged_ ? charging_.needed_charges() : std::vector<Charge>{};
    }

    Cost of(const Fit& fit) const {
        return fit.type < 0 ? 0 : prices.vehicle + fit.price + prices.lateness * fit.lateness;
    }
    // In the vehicle table's money.
    double money(const Fit& fit) const;

  private:
    struct Tariff {
        Cost day;
        double meter;
    };

    Fit fit(const Chain& chain, int type, Cost enough);
    Cost price(int type, int64_t distance) const {
        return tariffs_[type].day + static_cast<Cost>(tariffs_[type].meter * static_cast<double>(distance));
    }

    const Instance& instance_;
    std::vector<Tariff> tariffs_;
    double typical_meter_ = 1;
    bool is_plain_;
    Charging charging_;
    bool has_charged_ = false;
};

}  // namespace commutepool::search
