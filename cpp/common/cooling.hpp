// The annealing schedule of every search.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "common/deadline.hpp"
#include "common/random.hpp"

namespace commutepool {

// The temperature falls geometrically, over the iterations or the time, whichever runs out sooner.
class Cooling {
  public:
    Cooling(double first, double last, int64_t iterations, const Deadline& deadline)
        : first_(first), last_(last), temperature_(first), iterations_(iterations), deadline_(deadline) {}

    // Sets the temperature for after `done` iterations. False once the search must end.
    bool proceed(int64_t done) {
        if (done >= iterations_ || deadline_.passed()) return false;
        progress_ = std::max(static_cast<double>(done) / static_cast<double>(iterations_),
                             deadline_.elapsed() / deadline_.seconds());
        if (first_ > 0) temperature_ = first_ * std::pow(last_ / first_, progress_);
        return true;
    }

    // From 0 to 1.
    double progress() const { return progress_; }

    // How much worse than the current plan the next may be (the Metropolis rule).
    double draw_allowance(Random& random) const { return -temperature_ * std::log(random.unit()); }

  private:
    double first_, last_, temperature_, progress_ = 0;
    int64_t iterations_;
    const Deadline& deadline_;
};

}  // namespace commutepool
