// Lowers the trips' prices until no mini route's riders pay more than the time that its round covers.
#pragma once

#include <optional>

#include "workload/peak.hpp"

namespace commutepool::workload {

struct Lowered {
    std::vector<double> prices;
    // The mini routes that were overpriced: `capacity` riders each, padded with -1, and the seconds covered.
    std::vector<int> riders;
    std::vector<int> covered;
    int64_t work = 0;
};

// Prices are seconds of the time from `start` to `end`, and at most a seat's share of it.
// Nothing is returned once the deadline has passed, or once more than `most_work` steps have been tried.
std::optional<Lowered> lower_prices(const Peak& peak, std::vector<double> prices, int start, int end,
                                    int64_t most_work, const Deadline& deadline);

}  // namespace commutepool::workload
