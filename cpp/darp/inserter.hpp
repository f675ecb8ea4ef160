// Puts a trip where it adds the least distance to routes in free order.
#pragma once

#include <optional>
#include <vector>

#include "common/random.hpp"
#include "darp/network.hpp"

namespace commutepool::darp {

// From one stop of a route to the next. Gap i comes before stop i, and the last one before the depot.
struct Gap {
    int from, to;
    int load;
    double step, distance;
    double earliest;  // at `from`, in any schedule
    double latest;    // at `to`
    double spare;     // by how much the step could grow within the ride limits of those aboard
};

struct Vehicle {
    Route stops;
    std::vector<Gap> gaps;
    double length = 0;
};

class Inserter {
  public:
    Inserter(const Network& network, Random& random);

    bool fits(const Route& stops) { return scheduler_.fits(stops); }
    // Gives the vehicle these stops, if they make a valid route.
    bool assign(Vehicle& vehicle, const Route& stops);
    // The vehicle that took the trip, if one can for less than `most` added distance.
    std::optional<size_t> insert(std::vector<Vehicle>& vehicles, int trip, double most);

  private:
    struct Insertion {
        double added;
        size_t vehicle, pickup_gap, dropoff_gap;
        bool operator==(const Insertion&) const = default;
    };
    struct Link {
        double step, distance;
    };

    void find_cheaper(const std::vector<Gap>& gaps, size_t vehicle, int trip, Insertion& best);

    const Network& net_;
    Random& random_;
    Scheduler scheduler_;
    // Each stop's links are side by side both ways, as an insertion reads only those of its own two stops.
    std::vector<std::vector<Link>> out_of_, into_;
    std::vector<Insertion> refused_;
    std::vector<double> latest_, spare_;
    Route trial_;
};

}  // namespace commutepool::darp
