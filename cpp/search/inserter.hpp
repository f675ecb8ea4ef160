// Finds the cheapest place for a trip: in a partner's mini route, or alone in a gap of a vehicle's day.
//
// A place is priced by its meters and its delays in O(1). Where types matter, that is a floor, and a place
// that could win is priced again with the vehicle's whole day.
#pragma once

#include <functional>

#include "common/random.hpp"
#include "search/detours.hpp"
#include "search/fleet.hpp"
#include "search/partners.hpp"

namespace commutepool::search {

class Inserter {
  public:
    Inserter(const Partners& partners, Fleet& fleet, Random& random, int most_mini_routes = kForever);

    // Inserts the trip if that can cost less than `limit`. It tries the gaps of the touched vehicles and
    // of `sample` others, and with `blink` it overlooks a few places at random. Of equal places it takes the
    // shortest walk. It tries only the options before `options_end`.
    bool insert(int trip, Cost limit, int sample, bool blink, int options_end = kForever);

    // If set, what a place costs beyond its own price, given the vehicle and the chain that it would drive.
    std::function<Cost(int, const Chain&)> surcharge;

  private:
    struct Choice {
        Cost cost;
        int option;
        Position at;
        int pickup_at;  // -1 for a mini route of its own
        int dropoff_at;
    };

    void try_partners();
    void try_mini(Position at);
    void try_gaps(int sample);
    void try_vehicles(int option, int sample);
    void try_vehicle(int option, const Timing& alone, int vehicle);
    void consider(Choice choice, const Timing& timing);
    Cost surcharge_of(const Choice& choice);
    bool beats_best(Cost cost, int option) const { return cost < best_.cost + (option < best_.option); }
    bool blinks() { return blink_ && random_.below(64) == 0; }

    const Instance& instance_;
    const Partners& partners_;
    Fleet& fleet_;
    Random& random_;
    const int most_mini_routes_;
    const bool is_plain_;
    std::vector<int> hits_;  // by a mini route's name: how many of its trips are partners
    std::vector<int> names_;
    Detours detours_;
    Order order_;
    Chain chain_;

    int trip_ = 0, options_end_ = 0;
    bool blink_ = false, has_tried_unused_ = false;
    Choice best_{};
};

}  // namespace commutepool::search
