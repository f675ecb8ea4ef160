// Bounds on what can come before a pickup: the vehicle's level at the first home, plus the prices since.
#pragma once

#include <array>
#include <optional>

#include "workload/levels.hpp"

namespace commutepool::workload {

// A step, and by how much it falls short of the best one at the time that suits it most.
struct Candidate {
    int regret;
    Step step;
    int site;  // of the step's rider
};

// They ignore the ride limits and the sites of the earlier riders, and stay valid while prices fall.
class Earnings {
  public:
    Earnings(const Levels& levels, const std::vector<int>& prices) : levels_(levels), prices_(prices) {}

    // For up to `most` riders before, from the prices as they are now. False if the deadline came first.
    bool compute(int most, const Deadline& deadline);

    // With exactly so many riders before. There is one for each tick from the rider's first, and none falls.
    // It is negative where the pickup cannot be made. Any amount above kTop is kTop + 1.
    const int16_t* before(int rider, int riders) const { return rows_[riders][rider].data() + kTicks; }

    // The steps to a rider by rising regret, with at least those whose regret is below `limit`.
    const std::vector<Candidate>& candidates(int rider, int riders, int limit);

    // Those steps in no order.
    void list(int rider, int riders, int limit, std::vector<Candidate>& found) const;

  private:
    using Ticks = std::array<int16_t, kTicks>;
    using Row = std::array<int16_t, 3 * kTicks>;  // padded on both sides, so that it can be shifted
    struct Candidates {
        int complete_below = 0;
        std::vector<Candidate> sorted;
    };

    const int16_t* by_step(int rider, int riders, Step step) const;
    void store(int rider, int riders, const Ticks& best);

    const Levels& levels_;
    const std::vector<int>& prices_;
    std::vector<int16_t> priced_;  // the prices from which the rows were computed
    std::vector<int> first_ticks_, ticks_in_;
    std::vector<std::vector<Row>> rows_;
    std::vector<std::vector<Candidates>> candidates_;
};

// The peak with only the `width` most promising steps to each rider. A pass over it is quick, and proves
// nothing.
std::optional<Peak> narrowed(const Levels& levels, const std::vector<int>& prices, int width, int discount,
                             const Deadline& deadline);

}  // namespace commutepool::workload
