// A dial-a-ride problem over stops, as solve/paper/darp/network.py defines it, and the schedule of a route.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace commutepool::darp {

// Forgiven in every comparison of times, as in solve/paper/graph.py.
constexpr double kRounding = 1e-9;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Stop 2 * trip picks up and stop 2 * trip + 1 drops off. The depots are left out.
using Route = std::vector<int>;

struct Matrix {
    size_t size;
    std::vector<double> cells;

    double operator()(int from, int to) const { return cells[from * size + to]; }
};

// The vehicle's own day is one more trip, numbered last: from the depot to the depot, with the longest
// route as its ride limit.
struct Network {
    std::vector<double> earliest;
    std::vector<double> latest;
    Matrix step;
    Matrix least_step;
    Matrix distance;
    std::vector<double> longest_ride;
    std::vector<int> seats;
    std::vector<int> group;
    int capacity;

    int trips() const { return static_cast<int>(seats.size()) - 1; }
    int start() const { return 2 * trips(); }
    int end() const { return start() + 1; }

    double length(const Route& route) const {
        double total = 0;
        int last = start();
        for (const int stop : route) {
            total += distance(last, stop);
            last = stop;
        }
        return route.empty() ? 0 : total + distance(last, end());
    }
};

// The exact test of a route in which each trip is picked up at most once, and then dropped off.
class Scheduler {
  public:
    explicit Scheduler(const Network& network) : network_(network), position_(network.seats.size()) {}

    // Whether the route keeps every rule. If so, times() is its earliest schedule.
    bool fits(const Route& route);
    // The start depot's, then each stop's, then the end depot's.
    const std::vector<double>& times() const { return times_; }
    // After a route fits: its latest schedule and, for the step after each of its times, how much longer
    // every ride over that step could be.
    void slack(std::vector<double>& latest, std::vector<double>& spare) const;

  private:
    struct Ride {
        size_t pickup;
        size_t dropoff;
        double longest;
    };

    const Network& network_;
    std::vector<size_t> position_;
    std::vector<double> times_;
    std::vector<double> driven_;
    std::vector<double> latest_;
    std::vector<Ride> rides_;
};

}  // namespace commutepool::darp
