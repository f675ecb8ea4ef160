// A round covers the least of three times, or none: its length, the time from the interval's start to its
// earliest end, and the time from its latest start to the interval's end. For each of the three, and each
// number of riders, a depth-first search tries every order of pickups that a bound cannot rule out.
//
// Prices only fall, so a route that has been passed or ruled out stays so, and one pass is enough.
#include "workload/lower_prices.hpp"

#include <algorithm>
#include <array>

#include "common/instance.hpp"

namespace commutepool::workload {
namespace {

constexpr double kNever = 1e9;
constexpr double kTolerance = 1e-6;
constexpr double kListAhead = 40;  // seconds of candidates listed beyond those asked for

enum class Measure { kLength, kFromStart, kToEnd };

// A mini route up to the start of one of its pickups.
struct Pickup {
    int rider;
    int elapsed;       // since the first pickup
    int earliest;      // of this pickup
    int latest_first;  // of the first pickup
    int seats;
};

struct Candidate {
    float bound;
    Step step;
};

struct Candidates {
    double complete_below = -kNever;
    std::vector<Candidate> sorted;
};

class Pass {
  public:
    Pass(const Peak& peak, std::vector<double> prices, int start, int end)
        : peak_(peak), start_(start), end_(end), to_any_site_(peak.size(), kForever) {
        result_.prices = std::move(prices);
        for (int rider = 0; rider < peak.size(); ++rider) {
            for (int site = 0; site < peak.sites; ++site)
                to_any_site_[rider] = std::min(to_any_site_[rider], peak.to_site(rider, site));
        }
    }

    std::optional<Lowered> run(int64_t most_work, const Deadline& deadline) {
        for (const Measure measure : {Measure::kLength, Measure::kFromStart, Measure::kToEnd}) {
            measure_ = measure;
            if (!bound_completions(deadline)) return std::nullopt;
            for (size_ = 1; size_ <= peak_.capacity; ++size_) {
                for (int first = 0; first < peak_.size(); ++first) {
                    if (result_.work > most_work || deadline.passed()) return std::nullopt;
                    const Rider& rider = peak_.riders[first];
                    route_[0] = {first, 0, rider.earliest_pickup, rider.latest_pickup, rider.seats};
                    work_limit_ = std::min(most_work, result_.work + most_work / 16);
                    extend(1);
                    if (result_.work > work_limit_) return std::nullopt;
                }
            }
        }
        return std::move(result_);
    }

  private:
    // The two measures that depend on the clock are a maximum over the riders, which is at least a mean.
    // That gives each rider still to come a term of their own, and each step a weight.
    double step_weight(int to_come) const {
        const double share = static_cast<double>(to_come) / peak_.capacity;
        return measure_ == Measure::kLength ? 1 : measure_ == Measure::kFromStart ? 1 - share : share;
    }

    double own_term(int rider) const {
        const Rider& trip = peak_.riders[rider];
        const int clock = measure_ == Measure::kLength      ? 0
                          : measure_ == Measure::kFromStart ? trip.earliest_pickup - start_
                                                            : end_ - trip.latest_pickup;
        return static_cast<double>(clock) / peak_.capacity - result_.prices[rider];
    }

    // The least that so many more pickups after each rider's can add to a route's measure, less their prices.
    bool bound_completions(const Deadline& deadline) {
        for (int to_come = 0; to_come < peak_.capacity; ++to_come) {
            if (deadline.passed()) return false;
            std::vector<double>&after = after_[to_come], &with = with_[to_come];
            after.assign(peak_.size(), kNever);
            with.resize(peak_.size());
            candidates_[to_come].assign(peak_.size(), {});
            const double weight = step_weight(to_come);
            for (int rider = 0; rider < peak_.size(); ++rider) {
                double least = kNever;
                if (to_come == 0) {
                    least = measure_ == Measure::kToEnd ? 0 : to_any_site_[rider];
                } else {
                    const double* const next = with_[to_come - 1].data();
                    for (const Step step : peak_.steps[rider])
                        least = std::min(least, weight * step.time + next[step.rider]);
                }
                after[rider] = least;
                with[rider] = least + own_term(rider);
            }
        }
        return true;
    }

    // The steps from a rider, of which at least those with a bound below `limit` are there.
    const std::vector<Candidate>& candidates(int rider, int to_come, double limit) {
        Candidates& list = candidates_[to_come][rider];
        if (list.complete_below < limit) {
            list.complete_below = limit + kListAhead;
            list.sorted.clear();
            const double weight = step_weight(to_come);
            for (const Step step : peak_.steps[rider]) {
                const double bound = weight * step.time + with_[to_come - 1][step.rider];
                // A second lower, for what a float loses.
                if (bound < list.complete_below) list.sorted.push_back({static_cast<float>(bound - 1), step});
            }
            std::ranges::stable_sort(list.sorted, {}, &Candidate::bound);
        }
        return list.sorted;
    }

    double price(int count) const {
        double sum = 0;
        for (int at = 0; at < count; ++at) sum += result_.prices[route_[at].rider];
        return sum;
    }

    const Rider& rider_at(int at) const { return peak_.riders[route_[at].rider]; }

    // A spanning tree of the riders' sites, which no order of drop-offs can beat.
    int least_between_sites(int count) const {
        std::array<int, kMaxCapacity> site{}, gap{};
        for (int at = 0; at < count; ++at) site[at] = rider_at(at).site, gap[at] = kForever;
        int total = 0, joined = site[count - 1];
        for (int left = count - 1; left > 0; --left) {
            int nearest = 0;
            for (int at = 0; at < left; ++at) {
                gap[at] = std::min(
                    {gap[at], peak_.between_sites(joined, site[at]), peak_.between_sites(site[at], joined)});
                if (gap[at] < gap[nearest]) nearest = at;
            }
            total += gap[nearest];
            joined = site[nearest];
            site[nearest] = site[left - 1], gap[nearest] = gap[left - 1];
        }
        return total;
    }

    // What the first `count` pickups bring to the measure, beside `after_`.
    double measure_so_far(int count) const {
        const Pickup& last = route_[count - 1];
        const int approach = rider_at(0).approach;
        const double weight = step_weight(size_ - count);
        if (measure_ == Measure::kToEnd) {
            return (1 - weight) * (end_ - last.latest_first) + weight * last.elapsed + approach;
        }
        const int stops = (size_ + 1) * peak_.stop_time + least_between_sites(count);
        return stops +
               (measure_ == Measure::kLength ? approach + last.elapsed : weight * (last.earliest - start_));
    }

    void extend(int count) {
        const Pickup last = route_[count - 1];
        const int to_come = size_ - count;
        const double so_far = measure_so_far(count);
        double room = price(count) - so_far;
        if (after_[to_come][last.rider] >= room || !rides_can_be_kept(count)) return;
        if (to_come == 0) return settle();
        for (const auto& [bound, step] : candidates(last.rider, to_come, room)) {
            if (bound >= room || ++result_.work > work_limit_) break;
            const Rider& next = peak_.riders[step.rider];
            const int elapsed = last.elapsed + step.time, seats = last.seats + next.seats;
            const int earliest = std::max(last.earliest + step.time, next.earliest_pickup);
            if (earliest > next.latest_pickup || seats > peak_.capacity ||
                std::ranges::count(route_.data(), route_.data() + count, step.rider, &Pickup::rider)) {
                continue;
            }
            const int latest_first = std::min(last.latest_first, next.latest_pickup - elapsed);
            route_[count] = {step.rider, elapsed, earliest, latest_first, seats};
            extend(count + 1);
            room = price(count) - so_far;
        }
    }

    // Whether a rider may be dropped off so long after the end of the last of `count` pickups.
    bool is_in_time(int at, int count, int drive) const {
        const Pickup& last = route_[count - 1];
        return last.elapsed - route_[at].elapsed + drive <= rider_at(at).ride_limit &&
               last.earliest + peak_.stop_time + drive <= rider_at(at).latest_dropoff;
    }

    bool rides_can_be_kept(int count) const {
        for (int at = 0; at < count; ++at) {
            if (!is_in_time(at, count, peak_.to_site(route_[count - 1].rider, rider_at(at).site)))
                return false;
        }
        return true;
    }

    // The soonest end of the last drop-off, if that is before `best`. `dropped` has a bit for each rider.
    int drop_off(unsigned dropped, int site, int drive, int best) {
        if (dropped + 1 == 1u << size_) return drive;
        for (int at = 0; at < size_; ++at) {
            if (dropped >> at & 1) continue;
            ++result_.work;
            const int next = rider_at(at).site;
            const int arrival = dropped ? drive + peak_.between_sites(site, next)
                                        : peak_.to_site(route_[size_ - 1].rider, next);
            if (arrival + peak_.stop_time < best && is_in_time(at, size_, arrival))
                best = drop_off(dropped | 1u << at, next, arrival + peak_.stop_time, best);
        }
        return best;
    }

    void settle() {
        const Pickup& last = route_[size_ - 1];
        const int approach = rider_at(0).approach, latest_start = last.latest_first - approach;
        const double paid = price(size_);
        if (paid <= kTolerance) return;
        // Unless the start alone decides, drop-offs that take longer than this leave the route fairly priced.
        const int before_dropoffs =
            std::min(approach + last.elapsed, last.earliest - start_) + peak_.stop_time;
        const int limit =
            measure_ == Measure::kToEnd ? kForever : static_cast<int>(paid) + 1 - before_dropoffs;
        const int dropoffs = drop_off(0, 0, 0, limit);
        if (dropoffs >= limit) return;
        const int earliest_end = last.earliest + peak_.stop_time + dropoffs;
        const int length = approach + last.elapsed + peak_.stop_time + dropoffs;
        const int covered =
            std::max(0, std::min({std::max(length, earliest_end - latest_start), earliest_end - start_,
                                  end_ - latest_start, end_ - start_}));
        if (paid <= covered + kTolerance) return;
        for (int at = 0; at < size_; ++at) result_.prices[route_[at].rider] *= covered / paid;
        for (int at = 0; at < peak_.capacity; ++at)
            result_.riders.push_back(at < size_ ? route_[at].rider : -1);
        result_.covered.push_back(covered);
    }

    const Peak& peak_;
    const int start_, end_;
    std::vector<int> to_any_site_;
    Lowered result_;
    int64_t work_limit_ = 0;

    Measure measure_{};
    int size_ = 0;  // of the routes being tried
    std::array<Pickup, kMaxCapacity> route_{};
    // By the number of pickups to come, and by rider. `with_` adds the rider's own term to `after_`.
    std::array<std::vector<double>, kMaxCapacity> after_, with_;
    std::array<std::vector<Candidates>, kMaxCapacity> candidates_;
};

}  // namespace

std::optional<Lowered> lower_prices(const Peak& peak, std::vector<double> prices, int start, int end,
                                    int64_t most_work, const Deadline& deadline) {
    return Pass(peak, std::move(prices), start, end).run(most_work, deadline);
}

}  // namespace commutepool::workload
