// A path starts with the last stop at a site and goes on from home to home. Of the stops at sites it knows
// only the set of sites: each rider has come from theirs, and the vehicle has been at them all.
#include "bounds/label_arcs.hpp"

#include <algorithm>
#include <bit>
#include <queue>
#include <set>
#include <tuple>
#include <unordered_map>

namespace commutepool::bounds {
namespace {

constexpr double kNever = 1e100;
constexpr int kCell = 32, kMostCells = 512, kCellsAnEnding = 4;  // A cell is so many seconds.

// What decides a path's future, beside its last trip and its length in time.
struct State {
    double cost;
    uint64_t sites;   // a bit for each of the root's first 64 other sites
    uint32_t aboard;  // a bit for each trip that the last one remembers
    int seats;
    int ready;  // The root's stop begins between these two times.
    int due;

    bool dominates(const State& other, uint32_t minded) const {
        return cost <= other.cost && seats <= other.seats && !(aboard & minded & ~other.aboard) &&
               !(sites & ~other.sites) && ready <= other.ready && due >= other.due;
    }
};

struct Label : State {
    int member;
    int parent;
    int elapsed;  // from the start of the root's stop to that of the last one
    int distance;
};

struct Arc {
    double cost = kWorthAdding;
    int tail = -1;
    int first_place = 0;
    int head = 0;
    Timing timing{};
    std::vector<int> trips;
};

// What all roots share.
struct Pricing {
    Riders& riders;
    std::span<const double> prizes;
    const Network& network;
    int breadth;
    int64_t labels_left;
    const Deadline& deadline;
    std::vector<std::vector<Approach>> approaches;  // by place
    std::vector<Arc> best;                          // by trip
};

class Labeling {
  public:
    Labeling(Pricing& pricing, const Root& root)
        : pricing_(pricing), riders_(pricing.riders), root_(root), stop_(riders_.instance.stop_time) {
        gather();
        bound_completions();
    }

    // The least reduced cost a seat of any arc, or 0.
    double run() {
        const Label start{{0, 0, 0, 0, root_.opens, root_.closes}, -1, -1, 0, 0};
        for (int member = 0; member < std::ssize(members_); ++member)
            extend(start, -1, {member, leg(root_.site, riders_.all[members_[member].trip].home)});
        while (!queue_.empty() && pricing_.labels_left > 0) {
            const int index = std::get<2>(queue_.top());
            queue_.pop();
            const Label label = labels_[index];
            if (is_dominated(label)) continue;
            if (--pricing_.labels_left % 1024 == 0 && pricing_.deadline.passed()) pricing_.labels_left = 0;
            // Labels come in order of time, so what this one dominates is of no more use.
            Member& member = members_[label.member];
            std::erase_if(member.settled,
                          [&](const State& other) { return label.dominates(other, minded()); });
            member.settled.push_back(label);
            close(label);
            for (const Step& step : member.steps) extend(label, index, step);
        }
        return least_per_seat_;
    }

  private:
    struct Step {
        int member;
        Leg leg;
    };
    struct Member {
        int trip;
        int ready;
        int longest;  // from the root's stop
        uint64_t site;
        std::vector<Step> steps;
        std::vector<State> settled;
        // By cell of elapsed time: the least that a path can still add, if it ends here and in any case.
        std::vector<double> ending, completion;
    };
    struct Site {
        int place;
        int opens;
    };

    Leg leg(int from, int to) const { return riders_.leg(root_.outbound, from, to); }
    uint32_t minded() const { return pricing_.breadth ? 0 : ~0u; }

    void gather() {
        std::vector<int> member_of(riders_.all.size(), -1);
        sites_.push_back({root_.site, kForever});
        for (const int trip : root_.trips) {
            const Rider& rider = riders_.all[trip];
            const size_t site = std::ranges::find(sites_, rider.site, &Site::place) - sites_.begin();
            if (site == sites_.size()) sites_.push_back({rider.site, kForever});
            sites_[site].opens = std::min(sites_[site].opens, rider.site_opens);
            if (pricing_.breadth && pricing_.prizes[trip] <= 0) continue;
            if (rider.seats > pricing_.network.seats) continue;
            const int lead = riders_.lead(root_, rider);
            member_of[trip] = static_cast<int>(members_.size());
            const uint64_t bit = site == 0 || site > 64 ? 0 : uint64_t{1} << (site - 1);
            members_.push_back({trip, rider.site_opens + lead, rider.longest - lead, bit, {}, {}, {}, {}});
        }
        for (Member& member : members_) {
            // A trip that earns nothing only matters as the last, where it decides the arc's end.
            if (pricing_.prizes[member.trip] <= 0) continue;
            const Rider& rider = riders_.all[member.trip];
            const int reached = stop_ + leg(root_.site, rider.home).time;
            for (const int next : rider.followers) {
                if (member_of[next] < 0) continue;
                const Member& other = members_[member_of[next]];
                const Leg step = leg(rider.home, riders_.all[next].home);
                if (reached + stop_ + step.time > other.longest || comes_first(other, member)) continue;
                member.steps.push_back({member_of[next], step});
            }
            if (pricing_.breadth && std::ssize(member.steps) > pricing_.breadth) {
                std::ranges::stable_sort(member.steps, {}, [&](const Step& step) {
                    return (stop_ + step.leg.time) / pricing_.prizes[members_[step.member].trip];
                });
                member.steps.resize(pricing_.breadth);
            }
        }
    }

    // A backward pass that rounds times down, and minds neither seats nor repeats nor the other riders'
    // sites.
    void bound_completions() {
        size_t cells = 0;
        for (Member& member : members_) {
            member.completion.assign(std::min(member.longest / kCell + 1, kMostCells), -kNever);
            member.ending = member.completion;
            cells = std::max(cells, member.completion.size());
        }
        for (int cell = static_cast<int>(cells) - 1; cell >= 0; --cell) {
            for (int at = 0; at < std::ssize(members_); ++at) {
                Member& member = members_[at];
                const Rider& rider = riders_.all[member.trip];
                const int reached = stop_ + leg(root_.site, rider.home).time,
                          last = std::ssize(member.completion) - 1;
                if (cell > last || cell < std::min(reached / kCell, last)) continue;
                if (cell == last || cell % kCellsAnEnding == kCellsAnEnding - 1) {
                    const int elapsed = std::max(reached, (cell - cell % kCellsAnEnding) * kCell);
                    const State alone{0,
                                      member.site,
                                      1,
                                      rider.seats,
                                      std::max(root_.opens, member.ready),
                                      std::min(root_.closes, rider.home_closes - elapsed)};
                    member.ending[cell] = cheapest({alone, at, -1, elapsed, 0}, kNever).cost;
                } else {
                    member.ending[cell] = member.ending[cell + 1];
                }
                double least = member.ending[cell];
                const int elapsed = std::max(reached, cell * kCell);
                for (const Step& step : member.steps) {
                    const Member& next = members_[step.member];
                    const int then = elapsed + stop_ + step.leg.time;
                    if (then <= next.longest)
                        least = std::min(least, cost_of(step) + at_time(next.completion, then));
                }
                member.completion[cell] = least;
            }
        }
    }

    // A cell that the pass has yet to reach rules nothing out.
    static double at_time(const std::vector<double>& cells, int elapsed) {
        return cells[std::min<size_t>(elapsed / kCell, cells.size() - 1)];
    }
    double cost_of(const Step& step) const {
        return pricing_.network.per_meter * step.leg.distance - pricing_.prizes[members_[step.member].trip];
    }

    // At one place, nothing is lost by serving the more urgent of two riders first.
    bool comes_first(const Member& one, const Member& other) const {
        const Rider &a = riders_.all[one.trip], &b = riders_.all[other.trip];
        return a.home == b.home && one.longest <= other.longest && a.home_closes <= b.home_closes &&
               (one.longest < other.longest || a.home_closes < b.home_closes || one.trip < other.trip) &&
               riders_.can_follow(one.trip, other.trip);
    }

    bool is_dominated(const Label& label) const {
        const std::vector<State>& settled = members_[label.member].settled;
        return std::any_of(settled.rbegin(), settled.rend(),
                           [&](const State& other) { return other.dominates(label, minded()); });
    }

    void extend(const Label& from, int index, const Step& step) {
        const Member& member = members_[step.member];
        const int elapsed = from.elapsed + stop_ + step.leg.time;
        const double cost = from.cost + cost_of(step);
        if (elapsed > member.longest || cost + at_time(member.completion, elapsed) >= 0) return;
        const Rider& rider = riders_.all[member.trip];
        Label next{{cost, from.sites | member.site, 1, from.seats + rider.seats,
                    std::max(from.ready, member.ready), std::min(from.due, rider.home_closes - elapsed)},
                   step.member,
                   index,
                   elapsed,
                   from.distance + step.leg.distance};
        if (next.ready > next.due || next.seats > pricing_.network.seats) return;
        for (uint32_t rest = from.aboard; rest; rest &= rest - 1) {
            const int trip = riders_.all[members_[from.member].trip].remembered[std::countr_zero(rest)];
            if (trip == member.trip) return;
            if (const int slot = riders_.slot(member.trip, trip); slot >= 0) next.aboard |= 1u << slot;
        }
        if (is_dominated(next)) return;
        queue_.emplace(elapsed, next.cost, static_cast<int>(labels_.size()));
        labels_.push_back(next);
    }

    // From each site, the least drive through `sites` to the root's. It is exact for two sites on the way.
    const std::vector<Leg>& drives(uint64_t sites) {
        std::vector<Leg>& found = drives_[sites];
        if (!found.empty()) return found;
        const auto between = [&](int from, int to) { return from == to ? Leg{0, 0} : leg(from, to); };
        std::vector<int> places{root_.site};
        for (; sites; sites &= sites - 1) places.push_back(sites_[1 + std::countr_zero(sites)].place);
        for (const Site& first : sites_) {
            const auto through = [&](int one, int other) {
                const Leg a = between(first.place, one), b = between(one, other),
                          c = between(other, root_.site);
                return Leg{a.time + b.time + c.time, a.distance + b.distance + c.distance};
            };
            Leg most{0, 0};
            for (size_t i = 0; i < places.size(); ++i) {
                for (size_t j = 0; j <= i; ++j) {
                    const Leg a = through(places[i], places[j]), b = through(places[j], places[i]);
                    most = {std::max(most.time, std::min(a.time, b.time)),
                            std::max(most.distance, std::min(a.distance, b.distance))};
                }
            }
            found.push_back(most);
        }
        return found;
    }

    // The cheapest arc that ends with this label's stop, if it costs less than `limit`. Any site may be the
    // first, since a label also stands for those with more sites.
    Arc cheapest(const Label& label, double limit) {
        const Rider& last = riders_.all[members_[label.member].trip];
        const int riders = (label.seats - 1) / riders_.most_seats + 1;
        const std::vector<Leg>& before = drives(label.sites);
        const Network& network = pricing_.network;
        Arc arc;
        arc.cost = limit;
        for (size_t site = 0; site < sites_.size(); ++site) {
            const int lead = before[site].time + stop_ * std::max(riders - 1, site ? 1 : 0);
            const int ready = std::max(label.ready, sites_[site].opens + lead);
            if (ready > label.due) continue;
            const int late = label.due - lead, soonest = std::max(ready + label.elapsed, last.home_opens);
            const Timing timing{root_.outbound ? late : -soonest, lead + label.elapsed + stop_,
                                (root_.outbound ? soonest : -late) + stop_,
                                before[site].distance + label.distance};
            int first = sites_[site].place, head = last.home;
            if (!root_.outbound) std::swap(first, head);
            const double own = label.cost + network.per_meter * before[site].distance;
            if (network.cheapen(pricing_.approaches[first], timing, head, own, arc.cost, arc.tail))
                arc.first_place = first, arc.head = head, arc.timing = timing;
        }
        return arc;
    }

    void close(const Label& label) {
        if (label.cost + at_time(members_[label.member].ending, label.elapsed) >= 0) return;
        Arc arc = cheapest(label, 0);
        if (arc.cost == 0) return;
        least_per_seat_ = std::min(least_per_seat_, arc.cost / label.seats);
        for (const Label* at = &label; at; at = at->parent < 0 ? nullptr : &labels_[at->parent])
            arc.trips.push_back(members_[at->member].trip);
        for (const int trip : arc.trips) {
            if (arc.cost < pricing_.best[trip].cost) pricing_.best[trip] = arc;
        }
    }

    Pricing& pricing_;
    const Riders& riders_;
    const Root& root_;
    const int stop_;
    std::vector<Member> members_;
    std::vector<Site> sites_;  // the root's first
    std::unordered_map<uint64_t, std::vector<Leg>> drives_;
    std::vector<Label> labels_;
    using Entry = std::tuple<int, double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
    double least_per_seat_ = 0;
};

}  // namespace

PricedArcs label_arcs(Riders& riders, std::span<const double> prizes, const Network& network, int breadth,
                      int64_t max_labels, const Deadline& deadline) {
    const Instance& instance = riders.instance;
    require_prizes(instance, prizes);
    Pricing pricing{riders,
                    prizes,
                    network,
                    breadth,
                    max_labels,
                    deadline,
                    network.approaches_by_place(),
                    std::vector<Arc>(prizes.size())};
    PricedArcs priced;
    priced.proved.resize(prizes.size());
    for (const Root& root : riders.roots) {
        const double per_seat = Labeling(pricing, root).run();
        for (const int trip : root.trips)
            priced.proved[trip] = std::min(priced.proved[trip], per_seat * riders.all[trip].seats);
    }
    if (breadth || pricing.labels_left <= 0) priced.proved.clear();

    std::set<std::vector<int>> seen;
    for (size_t trip = 0; trip < prizes.size(); ++trip) {
        const Arc& arc = pricing.best[trip];
        priced.shares.push_back(arc.trips.empty() ? 0 : arc.cost / static_cast<double>(arc.trips.size()));
        if (arc.trips.empty() || !seen.insert(arc.trips).second || riders.forbid_repeats(arc.trips)) continue;
        network.append(arc.tail, arc.first_place, arc.timing, arc.head, priced.numbers);
        std::vector<int>& stops = priced.stops.emplace_back();
        for (const int action : {0, 1}) {
            for (const int served : arc.trips) stops.push_back(2 * served + action);
        }
    }
    return priced;
}

}  // namespace commutepool::bounds
