#include "search/partners.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

#include "common/timing.hpp"

namespace commutepool::search {
namespace {

constexpr size_t kSpare = 10;       // partners that are timed beyond those kept
constexpr int kFromOneDoor = 8;     // partners from one door, before any other door has given as many
constexpr size_t kGuesses = 1'000;  // enough to choose from, so that farther homes are not looked at

// What a guess reads of a trip. They lie in order of direction and address, so that neighbors are near in
// memory.
struct Brief {
    int trip, address, site, pool;
    int due;  // the latest time at the site
    int earliest_pickup, latest_dropoff, seats, direct;

    auto door() const { return std::tuple(pool & 1, address, site, pool); }
};

// The trips of one pool between one address and one site, in order of time.
using Door = std::span<const Brief>;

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

std::pair<int64_t, int64_t> due_together(Door door, int due) {
    const auto equal = std::ranges::equal_range(door, due, {}, &Brief::due);
    return {equal.begin() - door.begin(), equal.end() - door.begin()};
}

// Calls visit(other, rank) for at most `most` trips of the door, the nearest in time first. Where many are
// due together, it starts `turn` of the way through them, so that equal trips get different partners.
template <class Visit>
void visit_nearest(Door door, int due, double turn, int most, Visit visit) {
    if (door.size() == 1) return visit(door[0], 0);
    const auto [begin, end] = due_together(door, due);
    int64_t later = begin + static_cast<int64_t>(turn * static_cast<double>(end - begin));
    int64_t earlier = later - 1;
    for (int rank = 0; rank < std::min<int64_t>(most, std::ssize(door)); ++rank) {
        const auto gap = [&](int64_t at) {
            return at < 0 || at == std::ssize(door) ? kForever : std::abs(door[at].due - due);
        };
        const bool goes_back = gap(earlier) == gap(later) ? rank % 2 : gap(earlier) < gap(later);
        visit(door[goes_back ? earlier-- : later++], rank);
    }
}

class Doors {
  public:
    explicit Doors(const Instance& instance) : places_(instance.legs.size()), starts_(2 * places_ + 1) {
        const std::vector<int> address = addresses(instance);
        for (const Trip& trip : instance.doors()) {
            briefs_.push_back({static_cast<int>(briefs_.size()), address[trip.home()], trip.site(), trip.pool,
                               trip.outbound() ? trip.latest_pickup : trip.latest_dropoff,
                               trip.earliest_pickup, trip.latest_dropoff, trip.seats,
                               instance.legs(trip.origin, trip.destination).distance});
        }
        std::ranges::sort(briefs_, {},
                          [](const Brief& own) { return std::tuple(own.door(), own.due, own.trip); });
        for (auto first = briefs_.begin(); first != briefs_.end();) {
            const auto last = std::find_if(first, briefs_.end(),
                                           [&](const Brief& own) { return own.door() != first->door(); });
            doors_.emplace_back(first, last);
            ++starts_[first->pool % 2 * places_ + first->address + 1];
            first = last;
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    }

    std::span<const Door> all() const { return doors_; }
    std::span<const Door> at(int home, bool outbound) const {
        const int* const start = &starts_[outbound * places_ + home];
        return all().subspan(start[0], start[1] - start[0]);
    }

  private:
    const int places_;
    std::vector<Brief> briefs_;
    std::vector<Door> doors_;
    std::vector<int> starts_;  // by direction and place: its first door
};

// The meters of a mini route of two trips, by who boards first and then by who leaves first.
using Lengths = std::array<int, 4>;

Lengths lengths_of(const Instance& instance, const Brief& one, const Brief& other) {
    const Trip &a = instance.trips[one.trip], &b = instance.trips[other.trip];
    const auto meters = [&](int from, int to) { return instance.legs(from, to).distance; };
    const int to_other = meters(a.origin, b.origin), other_last = meters(a.destination, b.destination);
    const int to_one = meters(b.origin, a.origin), one_last = meters(b.destination, a.destination);
    return {to_other + meters(b.origin, a.destination) + other_last, to_other + other.direct + one_last,
            to_one + one.direct + other_last, to_one + meters(a.origin, b.destination) + one_last};
}

// Twice the length of the shortest mini route of both trips, less their direct legs: zero for twins, and
// growing with the detour and with the distance that one of them rides alone. Nothing if they cannot share.
std::optional<int> mismatch(const Instance& instance, const Brief& one, const Brief& other, Lengths lengths) {
    const int orders[2][2] = {{one.trip, other.trip}, {other.trip, one.trip}};
    for (int tries = 0; tries < 4; ++tries) {
        const auto at = std::ranges::min_element(lengths) - lengths.begin();
        const int length = std::exchange(lengths[at], kForever);
        if (time_mini_route(instance, orders[at / 2], orders[at % 2], 2))
            return 2 * length - one.direct - other.direct;
    }
    return std::nullopt;
}

// Chooses one trip's partners after another.
class Chooser {
  public:
    Chooser(const Instance& instance, const Doors& doors, int most)
        : instance_(instance), legs_(instance.legs), doors_(doors), most_(most) {}

    // Returns whether the list is complete.
    bool choose(const Brief& own, Door door, std::vector<int>& list) {
        const auto [begin, end] = due_together(door, own.due);
        const bool saw_all = guess(own, (&own - &door[begin] + 0.5) / static_cast<double>(end - begin));
        time_best_guesses(own);
        std::sort(ranked_.begin(), ranked_.end());
        list.resize(std::min<size_t>(ranked_.size(), most_));
        for (size_t rank = 0; rank < list.size(); ++rank) list[rank] = ranked_[rank].brief->trip;
        return saw_all && !instance_.has_meeting_points() && guesses_.size() < kGuesses &&
               list.size() == ranked_.size();
    }

  private:
    // Ordered by the door's helping, a score and the trip.
    struct Scored {
        int64_t key;
        const Brief* brief;

        Scored(int64_t helping, int score, const Brief& other)
            : key((helping << 32) + score), brief(&other) {}
        int64_t helping() const { return (key + INT32_MAX) >> 32; }
        bool operator<(const Scored& other) const {
            return key != other.key ? key < other.key : brief->trip < other.brief->trip;
        }
    };

    // Lists the places with a known leg from `home`.
    void look_around(int home) {
        if (std::exchange(home_, home) == home) return;
        around_.clear();
        const auto add = [&](int place) { around_.emplace_back(legs_(home, place).distance, place); };
        if (legs_.is_hub(home)) {
            for (int place = 0; place < legs_.size(); ++place) add(place);
            std::ranges::sort(around_);
        } else {
            legs_.for_each_target(home, add);  // They are few, and were chosen for being near.
        }
    }

    // A guess needs only this trip's own legs. Returns whether no trip was passed over.
    bool guess(const Brief& own, double turn) {
        look_around(instance_.trips[own.trip].home());
        guesses_.clear();
        bool saw_all = legs_.is_hub(home_);
        for (const auto& [distance, home] : around_) {
            if (legs_.is_hub(home_) && guesses_.size() >= kGuesses) break;
            for (const Door door : doors_.at(home, own.pool % 2)) {
                if (door[0].pool != own.pool) continue;
                saw_all &= std::ssize(door) <= most_;
                const int apart = distance + legs_(own.site, door[0].site).distance;
                visit_nearest(door, own.due, turn, most_, [&](const Brief& other, int rank) {
                    if (&own != &other && own.seats + other.seats <= instance_.capacity &&
                        own.earliest_pickup <= other.latest_dropoff &&
                        other.earliest_pickup <= own.latest_dropoff) {
                        guesses_.emplace_back(rank / kFromOneDoor,
                                              2 * apart - std::abs(own.direct - other.direct), other);
                    }
                });
            }
        }
        return saw_all;
    }

    // Timing reads the other trip's legs too, so few guesses get that far.
    void time_best_guesses(const Brief& own) {
        ranked_.clear();
        const size_t enough = most_ + kSpare + 1;
        for (auto next = guesses_.begin(); next != guesses_.end() && ranked_.size() < enough;) {
            const auto last = next + std::min<ptrdiff_t>(enough - ranked_.size(), guesses_.end() - next);
            std::nth_element(next, last, guesses_.end());
            // In a loop of their own, the reads of distant memory overlap.
            lengths_.clear();
            for (auto at = next; at != last; ++at) lengths_.push_back(lengths_of(instance_, own, *at->brief));
            for (auto lengths = lengths_.begin(); next != last; ++next) {
                if (const auto score = mismatch(instance_, own, *next->brief, *lengths++)) {
                    ranked_.emplace_back(next->helping(), *score, *next->brief);
                } else if (instance_.has_meeting_points() && guesses_.size() < enough) {
                    ranked_.push_back(*next);  // They may yet share from other places.
                    ranked_.back().key += kNoLeg;
                }
            }
        }
    }

    const Instance& instance_;
    const Legs& legs_;
    const Doors& doors_;
    const int most_;
    int home_ = -1;
    std::vector<std::pair<int, int>> around_;  // a distance and a place
    std::vector<Scored> guesses_, ranked_;
    std::vector<Lengths> lengths_;
};

}  // namespace

Partners::Partners(const Instance& instance, int most)
    : instance_(instance), lists_(instance.size()), complete_(instance.size()) {
    require(most > 0, "a trip must be allowed a partner");
    const Doors doors(instance);
    Chooser chooser(instance, doors, most);
    for (const Door door : doors.all()) {
        for (const Brief& own : door) complete_[own.trip] = chooser.choose(own, door, lists_[own.trip]);
    }
}

Partners::Partners(const Instance& instance, std::span<const int> rows, int width)
    : instance_(instance), lists_(instance.size()), complete_(instance.size()) {
    require(width > 0 && std::ssize(rows) == int64_t{instance.size()} * width, "each trip must have a row");
    for (int trip = 0; trip < instance.size(); ++trip) {
        const auto row = rows.subspan(static_cast<size_t>(trip) * width, width);
        complete_[trip] = row[0] != 0;
        lists_[trip].assign(row.begin() + 1, std::find(row.begin() + 1, row.end(), -1));
        require(std::ranges::all_of(lists_[trip], [&](int other) { return instance.has_trip(other); }),
                "no such trip");
    }
}

std::vector<int> Partners::rows(std::span<const int> trips, int width) const {
    require(0 < width && width <= 1000, "a row must have 1 to 1000 entries");
    std::vector<int> table(trips.size() * width, -1);
    auto row = table.begin();
    for (const int trip : trips) {
        require(instance_.has_trip(trip) && std::ssize(of(trip)) < width,
                "no such trip, or its row is too short");
        *row = complete_[trip];
        std::ranges::copy(of(trip), row + 1);
        row += width;
    }
    return table;
}

}  // namespace commutepool::search
