// A vehicle's level rises from 0 to kTop over the day. It depends on where the vehicle is, and when.
#pragma once

#include <span>

#include "workload/peak.hpp"

namespace commutepool::workload {

constexpr int kTop = 15'000;

// When a mini route can be driven. It is never better to start it outside these times.
struct Timing {
    int first;  // the rider
    int earliest;
    int latest;
    int duration;  // from the first pickup's start to the last drop-off's end
    int last_site;
};

class Levels {
  public:
    // `given` has a row for each zone, with a level for each second from `start` on. No row may fall.
    Levels(const Peak& peak, std::span<const int16_t> given, int start);

    const Peak& peak() const { return peak_; }
    // Of a vehicle that leaves the site. Driving on to another site never lowers it.
    int at_site(int site, int time) const { return row(peak_.zone(site))[std::clamp(time, 0, span_ - 1)]; }
    // The same at kTicks times, a tick apart.
    const int16_t* at_site_by_tick(int site, int time) const;
    // The highest that a vehicle can have when it picks the rider up first, at a time in their window.
    int at_home(int rider, int time) const { return *home_from(rider, time); }
    // The zone from which that vehicle comes.
    int best_zone(int rider, int time) const;

    // The least by which the mini route raises its vehicle's level, and a start at which it does.
    int least_rise(const Timing& timing) const;
    int best_start(const Timing& timing) const;

  private:
    const int16_t* row(int zone) const { return at_sites_.data() + static_cast<size_t>(zone) * span_; }
    const int16_t* home_from(int rider, int time) const {
        return at_homes_.data() + home_starts_[rider] + (time - peak_.riders[rider].earliest_pickup);
    }
    const int16_t* end_from(const Timing& timing) const {
        return row(peak_.zone(timing.last_site)) + std::min(timing.earliest + timing.duration, flat_from_);
    }

    const Peak& peak_;
    int flat_from_, span_;  // Levels are constant from the first, for longer than any window.
    std::vector<int16_t> at_sites_, by_tick_, at_homes_;
    std::vector<size_t> home_starts_;
};

}  // namespace commutepool::workload
