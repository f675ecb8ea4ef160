// Lowers the trips' prices until no mini route's riders pay more than it raises its vehicle's level.
#pragma once

#include <optional>

#include "workload/levels.hpp"

namespace commutepool::workload {

struct Lowered {
    std::vector<int> prices;
    // The mini routes that were overpriced: `capacity` riders each, padded with -1, and when they can start.
    std::vector<int> riders;
    std::vector<Timing> timings;
    int64_t work = 0;
};

// Nothing is returned once the deadline has passed, or once more than `most_work` steps have been tried.
std::optional<Lowered> lower_prices(const Levels& levels, std::vector<int> prices, int64_t most_work,
                                    const Deadline& deadline);

}  // namespace commutepool::workload
