// A carpool plan that is being changed, with the moves that both searches make.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "carpool/carpool.hpp"
#include "common/random.hpp"

namespace commutepool::carpool {

struct MiniRoute {
    int count = 0;
    int seats = 0;
    int distance = 0;
    std::array<int, kMaxCapacity> pickups{};
    std::array<int, kMaxCapacity> dropoffs{};
};

struct Plan {
    std::vector<MiniRoute> mini_routes;  // by the driver's trip
    std::vector<int> driver;             // of each trip, or -1
    int64_t distance = 0;
    int driven = 0;  // two mini routes a car
    int served = 0;
};

class Draft {
  public:
    // `start` must be a valid plan. `other_trip` is as for `anneal`.
    Draft(const Instance& instance, const std::vector<int>& other_trip, const std::vector<Stops>& start,
          uint64_t seed);

    Plan plan;
    Random random;

    int direct(int trip) const { return direct_[trip]; }
    double mean_direct() const { return mean_direct_; }

    // A walk from `first` over trips that could share, which now and then crosses to a commuter's other trip.
    std::vector<int> nearby_trips(int first, int steps);

    // The mini route, with `trip` put into it, that grows the least.
    std::optional<MiniRoute> cheapest_lift(int trip);
    int added_by(const MiniRoute& mini_route) const {
        return mini_route.distance - plan.mini_routes[mini_route.pickups[0]].distance;
    }
    void give_lift(int trip);

    // The trip must not be a passenger's. Those whom it drove are left out.
    void drive_alone(int trip);
    void drive(int trip) {
        for (const int own : {trip, other_trip_[trip]}) drive_alone(own);
    }
    void set_mini_route(int driver, const MiniRoute& mini_route);

    // Takes a passenger out. False if the mini route breaks: without the triangle inequality, one stop fewer
    // may take longer.
    bool drop_passenger(int trip);

  private:
    void load(const std::vector<Stops>& start);
    bool measure(MiniRoute& mini_route) const;

    const Instance& instance_;
    const std::vector<int>& other_trip_;
    std::vector<std::vector<int>> drivers_;  // who could take each trip as their only passenger
    std::vector<std::vector<int>> related_;  // those, and whom the trip could take
    std::vector<int> direct_;
    double mean_direct_ = 0;
};

std::vector<Stops> stops_of(const Plan& plan);

}  // namespace commutepool::carpool
