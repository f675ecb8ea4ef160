// The steps between the homes of one root under given duals, and the least that a path can still add.
#pragma once

#include <cstdint>
#include <vector>

#include "bounds/network.hpp"
#include "bounds/riders.hpp"

namespace commutepool::bounds {

struct Prices {
    const Riders& riders;
    std::span<const double> prizes;
    const Network& network;
    std::vector<std::vector<Approach>> approaches;  // by place
    int breadth;                                    // the most steps from a home, or 0 for all
};

// What makes a path an arc. `cost` and the distance are those of everything but the path.
struct Ending {
    double cost = 0;
    int tail = -1;
    int first_place = 0;
    int head = 0;
    Timing timing{};
};

// A plan stays one without any of its trips, so those without a prize are left out.
class RootGraph {
  public:
    struct Step {
        int member;
        uint16_t barred_by;  // the member's bit among those remembered before the step
        Leg leg;             // with the stop before it
        double cost;
    };
    // `soonest` and `longest` limit the time from the start of the root's last stop to that at the home.
    struct Member {
        int trip;
        int seats;
        int ready;
        int closes;
        int soonest;
        int longest;
        int first_cell = 0;
        int cells = 0;
        // The members that a path still knows to be aboard after this one, itself first (ng-routes).
        std::vector<int> remembered{};
        std::vector<Step> steps{};
    };

    RootGraph(const Prices& prices, const Root& root);

    uint16_t bit(int member, int remembered) const { return bits_[member * members.size() + remembered]; }
    // False if no path that costs this much so far, and has so many seats left, ends with a cost below 0.
    bool may_pay(const Member& member, int elapsed, int seats_left, double cost) const {
        const int cell = member.first_cell + ((elapsed - member.soonest) >> shift_);
        return cost + completions_[std::min(seats_left, layers_ - 1) * cells_ + cell] < margin_;
    }
    Ending end(const Member& last, int elapsed, int ready, int due, int seats_taken) const;

    int seats = 0;
    std::vector<Member> members;
    std::vector<Step> first_steps;

  private:
    Step step_to(int member, int from) const;
    void link(int from, const std::vector<int>& member_of);
    bool comes_first(const Member& one, const Member& other) const;
    void bound_endings();
    bool add_layer();

    const Prices& prices_;
    const Riders& riders_;
    const Root& root_;
    std::vector<uint16_t> bits_;
    int shift_ = 0;  // A cell is 2 to this power seconds.
    int cells_ = 0;
    int layers_ = 1;
    double margin_ = 0;               // more than the rounding errors in `completions_`
    std::vector<float> completions_;  // by how many more stops are allowed, member and cell
};

}  // namespace commutepool::bounds
