// For each number of riders, a depth-first search tries every order of pickups that the bounds cannot rule
// out. It goes from the last pickup to the first, so that each rider's ride and the tour of the sites are
// known early. Prices only fall, so a route that has been passed or ruled out stays so, and one pass is
// enough.
#include "workload/lower_prices.hpp"

#include "workload/earnings.hpp"
#include "workload/endings.hpp"

namespace commutepool::workload {
namespace {

// Earnings are computed anew once the search has worked about as long as that takes.
constexpr int kWorkPerRider = 30;

// A mini route from one of its pickups to the last.
struct Pickup {
    int rider;
    int elapsed;  // until the last pickup
    int latest;   // start of this pickup
    int earliest_last, latest_last;
    int seats;
    int ending;
    int lowest_end;  // the level that the earliest drop-offs alone ensure
};

// The same mini route after some drop-offs.
struct Dropoffs {
    unsigned done;  // a bit for each rider
    int site;
    int elapsed;       // from the last pickup's start to the last drop-off's end
    int earliest_end;  // by the drop-offs' own windows
    int latest_last;
};

class Pass {
  public:
    Pass(const Levels& levels, std::vector<int> prices, int64_t most_work, const Deadline& deadline)
        : peak_(levels.peak()),
          levels_(levels),
          result_{std::move(prices), {}, {}},
          earnings_(levels, result_.prices),
          endings_(levels),
          most_work_(most_work),
          deadline_(deadline) {}

    std::optional<Lowered> run() {
        int64_t steps = 0, renew_at = 0;
        for (const auto& some : peak_.steps) steps += std::ssize(some);
        for (size_ = 1; size_ <= peak_.capacity; ++size_) {
            for (int last = 0; last < peak_.size(); ++last) {
                // Without that rider the route pays the same, and a chain of legs takes the pickup's place.
                if (result_.prices[last] == 0) continue;
                if (result_.work >= renew_at) {
                    if (!earnings_.compute(peak_.capacity - 1, deadline_)) return std::nullopt;
                    renew_at = result_.work + peak_.capacity * (steps + kWorkPerRider * peak_.size());
                }
                const Rider& rider = peak_.riders[last];
                first_tick_ = peak_.first_tick(last);
                route_[0] = {last,
                             0,
                             rider.latest_pickup,
                             rider.earliest_pickup,
                             rider.latest_pickup,
                             rider.seats,
                             endings_.reset(last, size_),
                             end_by_window(rider)};
                if (const int room = room_after(1); room > 0) extend(1, room);
                if (must_stop()) return std::nullopt;
            }
        }
        return std::move(result_);
    }

  private:
    const Rider& rider_at(int at) const { return peak_.riders[route_[at].rider]; }

    bool must_stop() {
        if (!stopped_ && result_.work >= look_at_) {
            stopped_ = result_.work > most_work_ || deadline_.passed();
            look_at_ = result_.work + 10'000;
        }
        return stopped_;
    }

    int end_by_window(const Rider& rider) const {
        return levels_.at_site(rider.site, rider.earliest_dropoff + peak_.stop_time);
    }

    int paid(int count) const {
        int sum = 0;
        for (int at = 0; at < count; ++at) sum += result_.prices[route_[at].rider];
        return sum;
    }

    // The most by which a route that ends with these `count` pickups can be overpriced.
    int room_after(int count) const {
        const Pickup& first = route_[count - 1];
        const int tick = peak_.tick, own_first = peak_.first_tick(first.rider);
        const int16_t* const before = earnings_.before(first.rider, size_ - count);
        const int16_t* const after = endings_.least(first.ending);
        const auto lowest = static_cast<int16_t>(first.lowest_end);
        const int low = first.earliest_last / tick - first_tick_, waiting = first.latest + first.elapsed;
        const int sure = paid(count) - peak_.discount * (size_ - count);
        if (waiting <= first.earliest_last)
            return sure + before[first.latest / tick - own_first] - std::max(lowest, after[low]);
        const int high = std::min(first.latest_last, waiting) / tick - first_tick_;
        const int shift = first_tick_ - first.elapsed / tick - own_first;
        int16_t most = INT16_MIN;
        for (int at = low; at <= high; ++at)
            most = std::max(most, static_cast<int16_t>(before[at + shift] - std::max(lowest, after[at])));
        return sure + most;
    }

    // Puts a pickup before the `count` others, if the windows and its own ride allow.
    bool prepend(int count, Step step) {
        const Pickup& next = route_[count - 1];
        const Rider& rider = peak_.riders[step.rider];
        const int elapsed = next.elapsed + step.time, drive = peak_.to_site(route_[0].rider, rider.site);
        if (elapsed + drive > rider.ride_limit) return false;
        const int earliest_last = std::max(next.earliest_last, rider.earliest_pickup + elapsed);
        const int latest = std::min(rider.latest_pickup, next.latest - step.time);
        const int latest_last = std::min({next.latest_last, rider.latest_dropoff - peak_.stop_time - drive,
                                          latest + rider.ride_limit - drive});
        if (earliest_last > latest_last || latest < rider.earliest_pickup ||
            next.seats + rider.seats > peak_.capacity ||
            std::ranges::count(route_.data(), route_.data() + count, step.rider, &Pickup::rider) >=
                rider.count) {
            return false;
        }
        route_[count] = {step.rider,
                         elapsed,
                         std::min(latest, latest_last - elapsed),
                         earliest_last,
                         latest_last,
                         next.seats + rider.seats,
                         next.ending,
                         std::max(next.lowest_end, end_by_window(rider))};
        return true;
    }

    void extend(int count, int room) {
        if (count == size_) return drop_off({0, 0, peak_.stop_time, 0, route_[count - 1].latest_last}, size_);
        const int unpaid = room - paid(count);
        const Pickup& next = route_[count - 1];
        const bool ends_by_drive =
            next.lowest_end <= endings_.least(next.ending)[next.earliest_last / peak_.tick - first_tick_];
        for (const auto& [regret, step, site] : earnings_.candidates(next.rider, size_ - count, room)) {
            if (regret >= room) break;
            ++result_.work;
            if (ends_by_drive && regret + endings_.added_by(next.ending, site) >= room) continue;
            if (!prepend(count, step)) continue;
            if (!endings_.knows(route_[count].ending, site) && room_after(count + 1) <= 0) continue;
            route_[count].ending = endings_.with(route_[count].ending, site);
            if (const int left = room_after(count + 1); left > 0) {
                extend(count + 1, left);
                if (must_stop()) return;
                room = unpaid + paid(count);
            }
        }
    }

    // When the whole route is best started, if it ends at `site`, `more` seconds after these drop-offs.
    Timing timing(const Dropoffs& so_far, int site, int more) const {
        const Pickup& first = route_[size_ - 1];
        const int high = std::min(so_far.latest_last, first.latest + first.elapsed);
        const int low =
            std::clamp(so_far.earliest_end - so_far.elapsed, first.earliest_last, so_far.latest_last);
        const int start = std::min(first.latest, low - first.elapsed);
        const int end = std::max(low + so_far.elapsed, so_far.earliest_end) + more;
        return {first.rider, start, std::max(start, high - first.elapsed), end - start, site};
    }

    // Tries every order of the drop-offs that are `left`.
    void drop_off(const Dropoffs& so_far, int left) {
        const auto drive_to = [&](int at) {
            const int site = rider_at(at).site;
            return so_far.done ? peak_.between_sites(so_far.site, site)
                               : peak_.to_site(route_[0].rider, site);
        };
        std::array<Dropoffs, kMaxCapacity> nexts;
        int count = 0, farthest = -1, far_site = so_far.site, latest_last = so_far.latest_last;
        for (int at = 0; at < size_; ++at) {
            if (so_far.done >> at & 1) continue;
            ++result_.work;
            const Rider& rider = rider_at(at);
            const int drive = drive_to(at), arrival = so_far.elapsed + drive;
            const int earliest = std::max(so_far.earliest_end + drive, rider.earliest_dropoff);
            const int due =
                std::min(rider.latest_dropoff, route_[at].latest + peak_.stop_time + rider.ride_limit);
            latest_last = std::min(latest_last, due - arrival);
            if (route_[at].elapsed + arrival - peak_.stop_time > rider.ride_limit || earliest > due ||
                latest_last < route_[size_ - 1].earliest_last) {
                return;
            }
            nexts[count++] = {so_far.done | 1u << at, rider.site, arrival + peak_.stop_time,
                              earliest + peak_.stop_time, 0};
            if (drive > farthest) farthest = drive, far_site = rider.site;
        }
        Dropoffs now = so_far;
        now.latest_last = latest_last;
        const Timing best = timing(now, far_site, std::max(0, farthest) + left * peak_.stop_time);
        const int rise = std::max(0, levels_.least_rise(best));
        for (int at = 0; at < count && paid(size_) > rise && !must_stop(); ++at) {
            nexts[at].latest_last = latest_last;
            drop_off(nexts[at], left - 1);
        }
        if (left == 0 && paid(size_) > rise) settle(best, rise);
    }

    void settle(const Timing& timing, int rise) {
        const int before = paid(size_);
        std::array<int, kMaxCapacity> fair{};
        for (int at = 0; at < size_; ++at) fair[at] = result_.prices[route_[at].rider] * rise / before;
        for (int at = 0; at < size_; ++at) result_.prices[route_[at].rider] = fair[at];
        for (int at = 0; at < peak_.capacity; ++at)
            result_.riders.push_back(at < size_ ? route_[at].rider : -1);
        result_.timings.push_back(timing);
    }

    const Peak& peak_;
    const Levels& levels_;
    Lowered result_;
    Earnings earnings_;
    Endings endings_;
    const int64_t most_work_;
    const Deadline& deadline_;
    int64_t look_at_ = 0;
    bool stopped_ = false;

    int size_ = 0;        // of the routes being tried
    int first_tick_ = 0;  // of their last rider
    std::array<Pickup, kMaxCapacity> route_{};
};

}  // namespace

std::optional<Lowered> lower_prices(const Levels& levels, std::vector<int> prices, int64_t most_work,
                                    const Deadline& deadline) {
    return Pass(levels, std::move(prices), most_work, deadline).run();
}

}  // namespace commutepool::workload
