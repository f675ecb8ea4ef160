// For each trip, the trips that it would best share a vehicle with.
#pragma once

#include <span>
#include <vector>

#include "common/instance.hpp"

namespace commutepool::search {

class Partners {
  public:
    // Keeps at most `most` partners for each trip. `instance` must outlive this.
    Partners(const Instance& instance, int most);
    // From a table of `rows`, with a row for each trip.
    Partners(const Instance& instance, std::span<const int> rows, int width);

    // A row for each of `trips`: whether its list is complete, and then the list, filled up with -1.
    std::vector<int> rows(std::span<const int> trips, int width) const;

    const Instance& instance() const { return instance_; }
    // The best partner first.
    std::span<const int> of(int trip) const { return lists_[trip]; }
    // Whether the list holds every trip that can share a mini route of two with this one.
    bool is_complete(int trip) const { return complete_[trip]; }

  private:
    const Instance& instance_;
    std::vector<std::vector<int>> lists_;
    std::vector<char> complete_;
};

}  // namespace commutepool::search
