// The price of leaving each trip out of the plan. It rises while the trip waits.
//
// Prices that only rise push any trip back in at last. Prices that are held level, by lowering all as some
// rise, come to say how much of the fleet each trip takes, as the duals of the LP over routes do. The search
// then leaves out cheap trips to make room for dear ones, and the cheap ones are the easiest to fit again.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "search/mini_route.hpp"

namespace commutepool::search {

class WaitingPrices {
  public:
    // With `least` below `first`, the waiting trips' mean price is held at `first`.
    WaitingPrices(int trips, double first, double least)
        : least_(least), level_(first - least), above_least_(trips, level_), has_waited_(trips) {}

    Cost of(int trip) const { return static_cast<Cost>(least_ + scale_ * above_least_[trip]); }
    bool is_held_level() const { return level_ > 0; }
    // While prices are held level, the trips that have waited. They mark the hours that lack vehicles.
    const std::vector<int>& troubled() const { return troubled_; }

    void raise(std::span<const int> waiting, double rise) {
        if (waiting.empty()) return;
        double sum = 0;
        for (const int trip : waiting) sum += above_least_[trip] += rise / scale_;
        if (!is_held_level()) return;
        if (!std::exchange(has_waited_[waiting.back()], true)) troubled_.push_back(waiting.back());
        const double excess = scale_ * sum / static_cast<double>(waiting.size()) / level_ - 1;
        scale_ = std::max(kLeastScale, scale_ * (1 - kGain * std::clamp(excess, -1.0, 1.0)));
    }

  private:
    static constexpr double kGain = 0.0005, kLeastScale = 1e-200;

    double least_, level_, scale_ = 1;
    std::vector<double> above_least_;  // by trip, in units of the scale
    std::vector<char> has_waited_;
    std::vector<int> troubled_;
};

}  // namespace commutepool::search
