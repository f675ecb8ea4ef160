#include "search/partners.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <tuple>
#include <utility>

#include "common/timing.hpp"

namespace commutepool::search {
namespace {

constexpr int kSpare = 10;          // partners that are timed beyond those kept
constexpr int kFromOneDoor = 8;     // partners from one door, before any other door has given as many
constexpr size_t kGuesses = 1'000;  // enough to choose from, so that farther homes are not looked at

bool may_share(const Instance& instance, const Trip& a, const Trip& b) {
    return &a != &b && a.pool == b.pool && a.seats + b.seats <= instance.capacity &&
           a.earliest_pickup <= b.latest_dropoff && b.earliest_pickup <= a.latest_dropoff;
}

// Twice the length of the shortest mini route of both trips, less their direct legs: zero for twins, and
// growing with the detour and with the distance that one of them rides alone. Nothing if they cannot share.
std::optional<int> mismatch(const Instance& instance, int one, int other) {
    const Trip &a = instance.trips[one], &b = instance.trips[other];
    const int orders[2][2] = {{one, other}, {other, one}};
    int shortest = kForever;
    for (const auto& pickups : orders) {
        for (const auto& dropoffs : orders) {
            if (const auto timing = time_mini_route(instance, pickups, dropoffs, 2)) {
                shortest = std::min(shortest, timing->distance);
            }
        }
    }
    if (shortest == kForever) return std::nullopt;
    return 2 * shortest - instance.legs(a.origin, a.destination).distance -
           instance.legs(b.origin, b.destination).distance;
}

// The first home that is no distance from each, which stands for the address.
std::vector<int> addresses(const Instance& instance) {
    const Legs& legs = instance.legs;
    std::vector<int> address(legs.size(), -1), firsts;
    for (const Trip& trip : instance.doors()) {
        const int home = trip.home();
        if (address[home] >= 0) continue;
        address[home] = home;
        if (!legs.is_hub(home)) continue;  // In a large community, neighbors share a place already.
        const auto same = std::ranges::find_if(
            firsts, [&](int other) { return legs(home, other).distance + legs(other, home).distance == 0; });
        if (same == firsts.end()) {
            firsts.push_back(home);
        } else {
            address[home] = *same;
        }
    }
    return address;
}

// The trips of one pool between one address and one site, in order of time.
using Door = std::span<const int>;

class Doors {
  public:
    explicit Doors(const Instance& instance)
        : instance_(instance),
          order_(instance.size()),
          at_home_(instance.legs.size()),
          turn_(instance.size()) {
        const std::vector<int> address = addresses(instance);
        const auto door_of = [&](int number) {
            const Trip& trip = instance.trips[number];
            return std::tuple(address[trip.home()], trip.site(), trip.pool);
        };
        std::iota(order_.begin(), order_.end(), 0);
        std::ranges::sort(order_, {}, [&](int trip) { return std::tuple(door_of(trip), due(trip), trip); });
        for (auto first = order_.begin(); first != order_.end();) {
            const auto last =
                std::find_if(first, order_.end(), [&](int trip) { return door_of(trip) != door_of(*first); });
            const Door door(first, last);
            at_home_[address[instance.trips[*first].home()]].push_back(door);
            for (; first != last; ++first) {
                const auto [begin, end] = due_together(door, *first);
                turn_[*first] = (&*first - &door[begin] + 0.5) / static_cast<double>(end - begin);
            }
        }
    }

    const std::vector<Door>& at(int home) const { return at_home_[home]; }

    // Calls visit(other, rank) for at most `most` trips of the door, the nearest in time first. Where many
    // are due together, each trip starts from its own share of the way through them, so that equal trips
    // get different partners.
    template <class Visit>
    void nearest(Door door, int trip, int most, Visit visit) const {
        const auto [begin, end] = due_together(door, trip);
        int64_t later = begin + static_cast<int64_t>(turn_[trip] * static_cast<double>(end - begin));
        int64_t earlier = later - 1;
        for (int rank = 0; rank < std::min<int64_t>(most, std::ssize(door)); ++rank) {
            const auto gap = [&](int64_t at) {
                return at < 0 || at == std::ssize(door) ? kForever : std::abs(due(door[at]) - due(trip));
            };
            const bool goes_back = gap(earlier) == gap(later) ? rank % 2 : gap(earlier) < gap(later);
            visit(door[goes_back ? earlier-- : later++], rank);
        }
    }

  private:
    // The latest time at the site.
    int due(int number) const {
        const Trip& trip = instance_.trips[number];
        return trip.outbound() ? trip.latest_pickup : trip.latest_dropoff;
    }

    std::pair<int64_t, int64_t> due_together(Door door, int trip) const {
        const auto equal =
            std::ranges::equal_range(door, due(trip), {}, [&](int other) { return due(other); });
        return {equal.begin() - door.begin(), equal.end() - door.begin()};
    }

    const Instance& instance_;
    std::vector<int> order_;
    std::vector<std::vector<Door>> at_home_;
    std::vector<double> turn_;  // by trip: how far it is, from 0 to 1, through those that are due with it
};

// The homes with a known leg from `home`, the nearest first.
std::vector<int> homes_around(const Legs& legs, const Doors& doors, int home) {
    std::vector<std::pair<int, int>> around;
    const auto add = [&](int place) {
        if (!doors.at(place).empty()) around.emplace_back(legs(home, place).distance, place);
    };
    if (legs.is_hub(home)) {
        for (int place = 0; place < legs.size(); ++place) add(place);
        std::ranges::sort(around);
    } else {
        legs.for_each_target(home, add);  // They are few, and were chosen for being near.
    }
    std::vector<int> homes;
    for (const auto& [distance, place] : around) homes.push_back(place);
    return homes;
}

}  // namespace

Partners::Partners(const Instance& instance, int most)
    : instance_(instance), lists_(instance.size()), complete_(instance.size()) {
    require(most > 0, "a trip must be allowed a partner");
    const Legs& legs = instance.legs;
    const Doors doors(instance);
    std::vector<int> direct;
    for (const Trip& trip : instance.doors()) direct.push_back(legs(trip.origin, trip.destination).distance);

    std::vector<std::tuple<int, int, int>> guesses, ranked;  // the door's helping, a score and the trip
    std::vector<std::vector<int>> around_hub(legs.size());
    std::vector<int> around_other;
    // Each trip is followed by its best partner that is still to do, whose legs are then in the cache.
    std::vector<int> to_do(instance.size());
    std::iota(to_do.rbegin(), to_do.rend(), 0);
    std::vector<char> is_done(instance.size());
    while (!to_do.empty()) {
        const int trip = to_do.back();
        to_do.pop_back();
        if (std::exchange(is_done[trip], true)) continue;
        ranked.clear();
        guesses.clear();
        const Trip& own = instance.trips[trip];
        bool saw_all = legs.is_hub(own.home());
        std::vector<int>& homes = saw_all ? around_hub[own.home()] : around_other;
        if (!saw_all || homes.empty()) homes = homes_around(legs, doors, own.home());
        for (const int home : homes) {
            if (legs.is_hub(own.home()) && guesses.size() >= kGuesses) break;
            for (const Door door : doors.at(home)) {
                if (instance.trips[door[0]].pool != own.pool) continue;
                saw_all &= std::ssize(door) <= most;
                doors.nearest(door, trip, most, [&](int other, int rank) {
                    const Trip& theirs = instance.trips[other];
                    if (!may_share(instance, own, theirs)) return;
                    const int apart =
                        legs(own.home(), home).distance + legs(own.site(), theirs.site()).distance;
                    guesses.emplace_back(rank / kFromOneDoor,
                                         2 * apart - std::abs(direct[trip] - direct[other]), other);
                });
            }
        }
        // A guess needs only this trip's own legs. Timing reads the other's too, so few get that far.
        std::ranges::sort(guesses);
        for (const auto& [helping, guess, other] : guesses) {
            if (const auto score = mismatch(instance, trip, other)) {
                ranked.emplace_back(helping, *score, other);
            } else if (instance.has_meeting_points() && guesses.size() <= most + size_t{kSpare}) {
                ranked.emplace_back(helping, kNoLeg + guess, other);  // They may yet share from other places.
            }
            if (ranked.size() > most + size_t{kSpare}) break;
        }
        const size_t kept = std::min<size_t>(ranked.size(), most);
        complete_[trip] =
            saw_all && !instance.has_meeting_points() && guesses.size() < kGuesses && kept == ranked.size();
        std::partial_sort(ranked.begin(), ranked.begin() + kept, ranked.end());
        lists_[trip].reserve(kept);
        for (size_t rank = 0; rank < kept; ++rank) lists_[trip].push_back(std::get<2>(ranked[rank]));
        std::copy_if(lists_[trip].rbegin(), lists_[trip].rend(), std::back_inserter(to_do),
                     [&](int other) { return !is_done[other]; });
    }
}

}  // namespace commutepool::search
