#include "workload/earnings.hpp"

#include <tuple>

#include "workload/chains.hpp"

namespace commutepool::workload {
namespace {

constexpr int16_t kNever = -16'000;  // still negative with any price added
constexpr int16_t kEnough = kTop + 1;
constexpr int kListAhead = 500;  // of regret, listed beyond what was asked for

}  // namespace

// The earlier rider's bounds, lined up with the later one's ticks.
const int16_t* Earnings::by_step(int rider, int riders, Step step) const {
    const int shift = first_ticks_[rider] - ticks_in_[step.time] - first_ticks_[step.rider];
    return before(step.rider, riders - 1) + std::clamp(shift, -kTicks, kTicks);
}

void Earnings::store(int rider, int riders, const Ticks& best) {
    const Peak& peak = levels_.peak();
    const int last = peak.riders[rider].latest_pickup / peak.tick - first_ticks_[rider];
    int16_t* const row = rows_[riders][rider].data();
    std::fill_n(row, kTicks, kNever);
    for (int at = 0; at <= last; ++at) row[kTicks + at] = best[at] < 0 ? kNever : std::min(best[at], kEnough);
    // The vehicle can wait after the window has closed.
    std::fill(row + kTicks + last + 1, row + 3 * kTicks, row[kTicks + last]);
}

bool Earnings::compute(int most, const Deadline& deadline) {
    const Peak& peak = levels_.peak();
    for (int rider = static_cast<int>(first_ticks_.size()); rider < peak.size(); ++rider)
        first_ticks_.push_back(peak.first_tick(rider));
    for (int time = static_cast<int>(ticks_in_.size()); time <= kFarthest; ++time)
        ticks_in_.push_back(time / peak.tick);
    priced_.assign(prices_.begin(), prices_.end());
    rows_.resize(most + 1);
    candidates_.assign(most + 1, std::vector<Candidates>(peak.size()));
    for (int riders = 0; riders <= most; ++riders) {
        rows_[riders].resize(peak.size());
        for (int rider = 0; rider < peak.size(); ++rider) {
            if (deadline.passed()) return false;
            Ticks best;
            best.fill(kNever);
            if (riders == 0) {
                for (int at = 0; at < kTicks; ++at) {
                    const int end = (first_ticks_[rider] + at + 1) * peak.tick - 1;
                    best[at] = static_cast<int16_t>(
                        levels_.at_home(rider, std::min(end, peak.riders[rider].latest_pickup)));
                }
            } else {
                for (const Step step : peak.steps[rider]) {
                    const int16_t *const earlier = by_step(rider, riders, step), price = priced_[step.rider];
                    for (int at = 0; at < kTicks; ++at)
                        best[at] = std::max(best[at], static_cast<int16_t>(earlier[at] + price));
                }
            }
            store(rider, riders, best);
        }
    }
    return true;
}

const std::vector<Candidate>& Earnings::candidates(int rider, int riders, int limit) {
    auto& [complete_below, sorted] = candidates_[riders][rider];
    if (complete_below < limit) {
        complete_below = limit + kListAhead;
        list(rider, riders, complete_below, sorted);
        std::ranges::stable_sort(sorted, {}, &Candidate::regret);
    }
    return sorted;
}

void Earnings::list(int rider, int riders, int limit, std::vector<Candidate>& found) const {
    found.clear();
    const Peak& peak = levels_.peak();
    const int last = peak.riders[rider].latest_pickup / peak.tick - first_ticks_[rider];
    Ticks best;
    for (int at = 0; at < kTicks; ++at) {
        const int16_t own = before(rider, riders)[at];
        best[at] = own < 0 || at > last ? static_cast<int16_t>(-kNever) : own;
    }
    for (const Step step : peak.steps[rider]) {
        const int16_t *const earlier = by_step(rider, riders, step), price = priced_[step.rider];
        int16_t regret = kEnough;
        for (int at = 0; at < kTicks; ++at) {
            regret =
                std::min(regret, static_cast<int16_t>(best[at] - static_cast<int16_t>(earlier[at] + price)));
        }
        if (regret < limit) found.push_back({regret, step, peak.riders[step.rider].site});
    }
}

std::optional<Peak> narrowed(const Levels& levels, const std::vector<int>& prices, int width, int discount,
                             const Deadline& deadline) {
    const Peak& all = levels.peak();
    Peak few{all.riders,       all.sites,    all.zones,     all.home_to_site, all.zone_to_home,
             all.site_to_site, all.capacity, all.stop_time, all.tick};
    few.discount = discount;
    few.steps.resize(all.size());
    const int riders = std::clamp(all.capacity - 1, 1, 2);
    Earnings earnings(levels, prices);
    if (!earnings.compute(riders, deadline)) return std::nullopt;
    std::vector<Candidate> found;
    std::vector<int> detours(all.sites);
    for (int rider = 0; rider < all.size(); ++rider) {
        if (deadline.passed()) return std::nullopt;
        const int own = all.riders[rider].site, time = all.riders[rider].latest_pickup;
        // What the drive on to another site costs, at the levels' mean slope over this rider's window.
        const int seconds = time + all.to_site(rider, own) - all.riders[rider].earliest_pickup + 1;
        const int rise = levels.at_site(own, all.riders[rider].earliest_pickup + seconds) -
                         levels.at_site(own, all.riders[rider].earliest_pickup);
        for (int site = 0; site < all.sites; ++site)
            detours[site] = rise * all.between_sites(own, site) / seconds;
        earnings.list(rider, riders, kEnough, found);
        for (Candidate& each : found) each.regret += detours[each.site];
        const auto last = found.begin() + std::min<ptrdiff_t>(width, std::ssize(found));
        std::ranges::partial_sort(found, last, {}, [](const Candidate& each) {
            return std::tuple(each.regret, each.step.time, each.step.rider);
        });
        for (auto each = found.begin(); each != last; ++each) few.steps[rider].push_back(each->step);
    }
    return few;
}

}  // namespace commutepool::workload
