#include "workload/levels.hpp"

#include "workload/chains.hpp"

namespace commutepool::workload {
namespace {

// Raises `count` levels to those of `row` from `time` on. Before time 0 they are 0.
void raise(int16_t* levels, int count, const int16_t* row, int time) {
    for (int at = std::max(0, -time); at < count; ++at) levels[at] = std::max(levels[at], row[time + at]);
}

}  // namespace

Levels::Levels(const Peak& peak, std::span<const int16_t> given, int start) : peak_(peak) {
    const int seconds = static_cast<int>(given.size()) / peak.zones, tick = peak.tick;
    // After the last second every level is at the top, and before the first it is 0.
    flat_from_ = std::max(start + seconds, peak.riders.back().earliest_pickup);
    span_ = (flat_from_ / tick + 2 + kTicks) * tick;
    std::vector<int16_t> own(span_);
    at_sites_.resize(static_cast<size_t>(peak.zones) * span_);
    for (int from = 0; from < peak.zones; ++from) {
        std::ranges::copy(given.subspan(static_cast<size_t>(from) * seconds, seconds), own.begin() + start);
        std::fill(own.begin() + start + seconds, own.end(), int16_t{kTop});
        for (int to = 0; to < peak.zones; ++to) {
            raise(&at_sites_[static_cast<size_t>(to) * span_], span_, own.data(),
                  from == to ? 0 : -peak.between_sites(from, to));
        }
    }
    by_tick_.reserve(at_sites_.size());
    for (int zone = 0; zone < peak.zones; ++zone) {
        for (int phase = 0; phase < tick; ++phase) {
            for (int time = phase; time < span_; time += tick) by_tick_.push_back(row(zone)[time]);
        }
    }
    home_starts_.push_back(0);
    for (const Rider& rider : peak.riders)
        home_starts_.push_back(home_starts_.back() + rider.latest_pickup - rider.earliest_pickup + 1);
    at_homes_.resize(home_starts_.back());
    for (int at = 0; at < peak.size(); ++at) {
        const int count = static_cast<int>(home_starts_[at + 1] - home_starts_[at]);
        for (int zone = 0; zone < peak.zones; ++zone) {
            raise(&at_homes_[home_starts_[at]], count, row(zone),
                  peak.riders[at].earliest_pickup - peak.approach(zone, at));
        }
    }
}

const int16_t* Levels::at_site_by_tick(int site, int time) const {
    const int tick = peak_.tick, from = std::min(time, flat_from_);
    return &by_tick_[static_cast<size_t>(peak_.zone(site)) * span_ + from % tick * (span_ / tick) +
                     from / tick];
}

int Levels::best_zone(int rider, int time) const {
    int best = 0, highest = -1;
    for (int zone = 0; zone < peak_.zones; ++zone) {
        const int left = time - peak_.approach(zone, rider), level = left < 0 ? 0 : row(zone)[left];
        if (level > highest ||
            (level == highest && peak_.approach(zone, rider) < peak_.approach(best, rider)))
            best = zone, highest = level;
    }
    return best;
}

int Levels::least_rise(const Timing& timing) const {
    const int16_t *const before = home_from(timing.first, timing.earliest), *const after = end_from(timing);
    int16_t least = kTop;
    for (int at = 0; at <= timing.latest - timing.earliest; ++at)
        least = std::min(least, static_cast<int16_t>(after[at] - before[at]));
    return least;
}

int Levels::best_start(const Timing& timing) const {
    const int16_t *const before = home_from(timing.first, timing.earliest), *const after = end_from(timing);
    const int least = least_rise(timing);
    int at = 0;
    while (after[at] - before[at] != least) ++at;
    return timing.earliest + at;
}

}  // namespace commutepool::workload
