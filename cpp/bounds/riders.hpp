// Trips as the labeling sees them: from the site to the home. Time runs backward for inbound ones.
#pragma once

#include <vector>

#include "common/instance.hpp"

namespace commutepool::bounds {

struct Rider {
    int site;
    int home;
    int site_opens;
    int site_closes;
    int home_opens;
    int home_closes;
    int longest;  // from the start of one stop to the start of the other
    int seats;
    std::vector<int> followers;  // the trips that could have the next stop at a home, the nearest first
};

// The mini routes that visit some sites in one order, with their last stop at a site between two times.
struct Root {
    struct Member {
        int trip;
        int lead;  // the least time from the start of the trip's stop at its site to that of the last
    };

    std::vector<int> sites;  // the last one first
    Leg drive;               // through them, with a stop at each but the last
    int opens;
    int closes;
    int pool;
    std::vector<Member> members;  // all that could be aboard
    int rest = 0;                 // for how many quick searches it is left out
    int misses = 0;               // how many in a row found nothing

    bool outbound() const { return pool & 1; }
};

struct Riders {
    // No chain of `relaxed`'s legs may beat one leg, in time or in distance, even with no time for its stops.
    Riders(const Instance& relaxed, int most_roots);

    Leg leg(bool outbound, int from, int to) const {
        return outbound ? instance.legs(from, to) : instance.legs(to, from);
    }

    Instance instance;
    std::vector<Rider> all;
    std::vector<Root> roots;
    int most_seats = 1;  // of one trip

  private:
    void find_roots(int most_roots);
    void find_followers(int trip);
    bool fits(const Root& root, int trip, int lead) const;
    std::vector<Root::Member> from_other_sites(const Root& root) const;
};

}  // namespace commutepool::bounds
