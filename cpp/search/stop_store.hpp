// Memory for the stops of mini routes. What a change replaces is kept until the change is final.
#pragma once

#include <memory>
#include <vector>

#include "search/order.hpp"

namespace commutepool::search {

class StopStore {
  public:
    // Gives the mini route the stops of `order`, if they have a schedule.
    bool rebuild(const Instance& instance, const Order& order, MiniRoute& mini) {
        const Stop* const before = mini.stops;
        const int size_before = mini.size;
        Stop* const stops = take(order.size);
        if (!order.build(instance, stops, mini)) {
            retire(stops, order.size);
            return false;
        }
        if (before) retire(before, size_before);
        return true;
    }
    void retire(const Stop* stops, int trips) { retired_.push_back({const_cast<Stop*>(stops), trips}); }

    void commit() { reuse(retired_); }
    void undo() { reuse(taken_); }

  private:
    struct Block {
        Stop* stops;
        int trips;
    };

    // Room for the stops of that many trips.
    Stop* take(int trips) {
        std::vector<Stop*>& free = free_[trips];
        if (free.empty()) free.push_back(owned_.emplace_back(new Stop[2 * trips]).get());
        taken_.push_back({free.back(), trips});
        free.pop_back();
        return taken_.back().stops;
    }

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
