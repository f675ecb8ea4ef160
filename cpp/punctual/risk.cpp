#include "punctual/risk.hpp"

#include <bit>

#include "search/complete.hpp"

namespace commutepool::punctual {
namespace {

constexpr size_t kKnown = 1 << 14;
constexpr int kMostCarried = 7200;  // the driving, in seconds, whose delay a stretch is taken to carry on

uint64_t mixed(uint64_t key, int one, int other) {
    key ^= uint64_t{static_cast<uint32_t>(one)} << 32 | static_cast<uint32_t>(other);
    return std::rotl(key * 0x9e3779b97f4a7c15, 29);
}

}  // namespace

Risk::Risk(const Instance& instance, const std::vector<Stakes>& stakes, const Sample& sample)
    : habits(instance.size()),
      pickups(instance.size()),
      odds(instance.size(), 1),
      instance_(instance),
      stakes_(stakes),
      sample_(sample),
      evaluator_(instance, false, search::kStrictPrices),
      delays_(sample.days),
      on_time_(instance.capacity * sample.days),
      known_(kKnown) {}

// A day falls into stretches between which any delay is absorbed. A change leaves most of them as they were.
Cost Risk::evaluate(const Chain& chain, int type, bool records) {
    if (chain.links.empty()) return 0;
    list_steps(chain, type);
    narrow_windows();
    double price = 0;
    for (size_t first = 0, end; first < steps_.size(); first = end) {
        uint64_t key = 1;
        int driven = 0, latest = kForever;
        for (end = first; end < steps_.size(); ++end) {
            const Step& step = steps_[end];
            const int start = steps_[first].offset;
            if (end > first) driven = std::min(kMostCarried, driven + step.drive);
            if (step.boarded < 0) {
                if (end > first && steps_[end - 1].boarded >= 0 &&
                    step.earliest - latest > sample_.recovery * std::max(driven, step.drive)) {
                    break;
                }
                latest = step.latest;
                key = mixed(key, step.earliest + start, step.latest + start);
                key = mixed(key, std::bit_cast<int>(habits[step.trip].caution), end > first ? step.drive : 0);
            }
            key = mixed(key, step.trip, step.offset - start);
        }
        Known& known = known_[key % kKnown];
        if (records || known.key != key) known = {key, drive(first, end, records)};
        price += known.price;
    }
    return static_cast<Cost>(price);
}

void Risk::list_steps(const Chain& chain, int type) {
    const VehicleType* const kind = type < 0 ? nullptr : &instance_.types[type];
    std::vector<search::Charge> charges;
    if (kind && kind->range < kForever && evaluator_.fit(chain, type).lateness == 0)
        charges = evaluator_.charges();
    steps_.clear();
    int start = 0, stands = 0, place = -1;
    for (int gap = 0; const auto& [mini, approach] : chain.links) {
        const int first = static_cast<int>(steps_.size()), last = first + mini->size - 1;
        int way = approach.time;
        for (const search::Charge& charge : charges) {
            if (charge.gap != gap || gap == 0) continue;
            way = instance_.legs(place, charge.place).time + charge.seconds +
                  instance_.legs(charge.place, mini->first_place).time;
            stands += charge.seconds;
        }
        start += std::min(way, kNoLeg / 10);
        for (int at = 0; at < 2 * mini->size; ++at) {
            const search::Stop& stop = mini->stops[at];
            const Trip& trip = instance_.trips[stop.option];
            const int number = instance_.trip_of(stop.option), offset = start + stop.offset;
            if (at > 0) way = stop.offset - mini->stops[at - 1].offset - instance_.stop_time;
            const int drive = std::max(0, way - stands);
            if (at < mini->size) {
                const Habit& habit = habits[number];
                const int wanted = habit.caution == kHolds ? stakes_[number].held : habit.not_before;
                const int earliest = std::max(trip.earliest_pickup, std::min(wanted, trip.latest_pickup));
                steps_.push_back(
                    {number, -1, drive, offset, earliest - offset, trip.latest_pickup - offset, 0, last});
                stands = stakes_[number].pickup_stand;
                continue;
            }
            Step &pickup = steps_[first + stop.boarded], &last_pickup = steps_[last];
            pickup.room = trip.ride_limit + instance_.stop_time - (offset - pickup.offset);
            last_pickup.earliest = std::max(last_pickup.earliest, trip.earliest_dropoff - offset);
            last_pickup.latest = std::min(last_pickup.latest, trip.latest_dropoff - offset);
            steps_.push_back({number, stop.boarded, drive, offset, -kForever, kForever, 0, 0});
            stands = stakes_[number].dropoff_stand;
        }
        start += mini->timing.duration;
        place = mini->last_place;
        ++gap;
    }
    if (!kind) return;
    const int out = instance_.legs(kind->depot, chain.links.front().mini->first_place).time;
    steps_.front().earliest = std::max(steps_.front().earliest, kind->from + out);
    steps_.back().latest = kind->to - instance_.legs(place, kind->depot).time - start;
}

// Leaves each pickup only the times from which the rest of the day can keep its rules.
void Risk::narrow_windows() {
    const auto carry_forward = [&] {
        int earliest = -kForever;
        for (Step& step : steps_) step.earliest = earliest = std::max(earliest, step.earliest);
    };
    carry_forward();
    for (Step& step : steps_) {
        if (step.boarded < 0) step.earliest = std::max(step.earliest, steps_[step.last].earliest - step.room);
    }
    carry_forward();
    int latest = kForever;
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step)
        step->latest = latest = std::min(latest, step->latest);
}

double Risk::drive(size_t first, size_t end, bool records) {
    const size_t days = sample_.days, rows = sample_.overruns.size() / days;
    int waited = std::min(steps_[first].earliest, steps_[first].latest), most_waited = kForever;
    size_t row = 0, aboard = 0;
    double price = 0;
    delays_.clear();
    for (size_t at = first; at < end; ++at) {
        const Step& step = steps_[at];
        const Stakes& stakes = stakes_[step.trip];
        const bool drives = at > first && step.drive > 0;
        if (drives) delays_.drive(step.drive, &sample_.overruns[row++ % rows * days]);
        if (step.boarded < 0) {
            const float caution = habits[step.trip].caution;
            const int wanted = drives && caution != kHolds ? delays_.high(caution) - stakes.grace : 0;
            const int until = std::min({std::max(waited + wanted, step.earliest), step.latest, most_waited});
            const int wait = std::max(0, until - waited);
            delays_.pick_up(wait, stakes.grace, &on_time_[aboard++ * days]);
            waited += wait;
            most_waited = std::min(most_waited, waited + step.room);
            const int time = step.offset + waited;
            if (stakes.held != kNotHeld && time != stakes.held)
                price += sample_.move_price * (1 + std::abs(time - stakes.held) / 300.0);
            if (records) pickups[step.trip] = time;
            continue;
        }
        const double own =
            delays_.odds(&on_time_[step.boarded * days], stakes.deadline - step.offset - waited);
        const double short_by = std::max(0.0, stakes.aim - own);
        price +=
            stakes.price * (1 - own) + stakes.short_price * short_by * (1 + sample_.steepness * short_by);
        if (records) odds[step.trip] = own;
        aboard = 0;
        most_waited = kForever;
    }
    return price;
}

}  // namespace commutepool::punctual
