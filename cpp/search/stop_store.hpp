// Memory for the stops of mini routes. What a change replaces is kept until the change is final.
#pragma once

#include <memory>
#include <vector>

#include "search/mini_route.hpp"

namespace commutepool::search {

class StopStore {
  public:
    // Room for the stops of that many trips.
    Stop* take(int trips) {
        std::vector<Stop*>& free = free_[trips];
        if (free.empty()) free.push_back(owned_.emplace_back(new Stop[2 * trips]).get());
        taken_.push_back({free.back(), trips});
        free.pop_back();
        return taken_.back().stops;
    }
    void retire(const Stop* stops, int trips) { retired_.push_back({const_cast<Stop*>(stops), trips}); }

    void commit() { reuse(retired_); }
    void undo() { reuse(taken_); }

  private:
    struct Block {
        Stop* stops;
        int trips;
    };

    void reuse(const std::vector<Block>& blocks) {
        for (const Block& block : blocks) free_[block.trips].push_back(block.stops);
        taken_.clear();
        retired_.clear();
    }

    std::vector<std::unique_ptr<Stop[]>> owned_;
    std::vector<Stop*> free_[kMaxSeats + 1];
    std::vector<Block> taken_, retired_;
};

}  // namespace commutepool::search
