// Mini routes that belong to no vehicle yet, with changes that can be undone.
#pragma once

#include "common/random.hpp"
#include "level/load_prices.hpp"
#include "search/stop_store.hpp"

namespace commutepool::level {

using search::MiniRoute;
using search::Route;

// By place: the empty drive that is to be expected before a mini route starts there, or after it ends there.
struct EmptyDrives {
    std::span<const Leg> approach, onward;
};

// A start time for a mini route, and its price with its empty drives but no fines.
struct Booking {
    Span span;
    double price;
};

// Reads a route that must be one valid mini route, of trips that are not carried already.
template <class Carries>
Timing read_mini_route(const Instance& instance, const Route& route, search::Order& order, Carries carries) {
    for (const int stop : route) require(instance.has_stop(stop), "no such trip");
    size_t at = 0;
    order.read(instance, route, at, carries);
    const auto timing =
        order.size > 0 && 2 * order.size == std::ssize(route) ? order.time(instance) : std::nullopt;
    require(timing.has_value(), "each route must be one valid mini route, with trips of its own");
    return *timing;
}

class Pool {
  public:
    Pool(const Instance& instance, EmptyDrives drives, LoadPrices& prices, double meter_price, double fine,
         Random& random);

    const Instance& instance() const { return instance_; }
    // The number of the trip's mini route, or -1.
    int number_of(int trip) const { return numbers_[trip]; }
    bool carries(int trip) const { return numbers_[trip] >= 0; }
    int size() const { return static_cast<int>(minis_.size()); }
    // It may be empty.
    const MiniRoute& operator[](int number) const { return minis_[number].mini; }
    const MiniRoute& mini_of(int trip) const { return minis_[numbers_[trip]].mini; }
    int seats(int number) const { return seats_[number]; }
    Span span(int number) const { return minis_[number].span; }
    double price(int number) const { return prices_.of(span(number)) + minis_[number].fixed; }
    double fine(int option) const {
        if (fine_ == 0 || option >= instance_.size() ||
            instance_.options_end(option) == option + instance_.size())
            return 0;
        const Trip &door = instance_.trips[option], &held = instance_.trips[option + instance_.size()];
        return held.earliest_pickup > door.earliest_pickup || held.latest_pickup < door.latest_pickup ? fine_
                                                                                                      : 0;
    }
    double fines(const MiniRoute& mini) const {
        double sum = 0;
        for (int at = 0; fine_ > 0 && at < mini.size; ++at) sum += fine(mini.stops[at].option);
        return sum;
    }
    // What the changes since the last commit have cost.
    double change() const { return change_; }

    // The cheapest of the earliest start, the latest and one between.
    Booking book(const Timing& timing, Leg approach, Leg onward);

    // Adds a mini route, which must keep all rules. With a span, it is part of the load already.
    void load(const Route& route, std::optional<Span> span);
    // Puts the option at these places of a mini route, or of a new one for -1. It must have a schedule.
    void join(int option, int number, int pickup_at, int dropoff_at);
    // As in Fleet.
    void remove_trip(int trip, std::vector<int>& removed);
    void remove_mini_of(int trip, std::vector<int>& removed);

    void commit();
    void undo();

  private:
    struct Entry {
        MiniRoute mini{};
        Span span;
        double fixed = 0;  // the price of its meters, with the empty drives, and its fines
        bool is_saved = false;
    };

    Entry& edit(int number);
    int open();
    bool rebuild(int number);
    void file_under(int trip, int number) {
        refiled_.emplace_back(trip, std::exchange(numbers_[trip], number));
    }
    void forget_changes();

    const Instance& instance_;
    const EmptyDrives drives_;
    LoadPrices& prices_;
    const double meter_price_, fine_;
    Random& random_;
    std::vector<Entry> minis_;
    std::vector<uint8_t> seats_;  // apart from the mini routes, as most that are looked at are full
    std::vector<int> numbers_;    // by trip
    std::vector<int> free_, emptied_, opened_;
    std::vector<std::pair<int, Entry>> saved_;
    std::vector<std::pair<int, int>> refiled_;  // each trip that changed mini routes, with the number before
    double change_ = 0;
    search::StopStore store_;
    search::Order order_;
};

inline Booking Pool::book(const Timing& timing, Leg approach, Leg onward) {
    const auto from = [&](int start) {
        const Span span{start - approach.time, timing.finish(start) + onward.time};
        return Booking{span, prices_.of(span)};
    };
    Booking best = from(timing.latest_start);
    if (const int slack = timing.latest_start + timing.duration - timing.earliest_finish; slack > 0) {
        for (const int earlier : {random_.below(slack), slack}) {
            if (const Booking other = from(timing.latest_start - earlier); other.price < best.price)
                best = other;
        }
    }
    best.price += meter_price_ * (approach.distance + timing.distance + onward.distance);
    return best;
}

}  // namespace commutepool::level
