#include <nanobind/stl/optional.h>

#include <algorithm>

#include "common/binding.hpp"
#include "common/instance.hpp"
#include "common/require.hpp"
#include "workload/chains.hpp"
#include "workload/earnings.hpp"
#include "workload/lower_prices.hpp"

namespace commutepool::workload {
namespace {

using namespace nanobind::literals;
using Times = Array<int16_t, 2>;

constexpr int kLatest = 1'000'000;
constexpr size_t kRiderColumns = 10, kTimingColumns = 5;

template <class Value>
bool are_within(std::span<const Value> items, int most) {
    Value low = 0, high = 0;
    for (const Value item : items) low = std::min(low, item), high = std::max(high, item);
    return low >= 0 && high <= most;
}

std::vector<int16_t> checked(const Times& times, size_t rows, size_t columns) {
    const auto all = values<int16_t, 2>(times);
    require(times.shape(0) == rows && times.shape(1) == columns, "a table of times has the wrong shape");
    require(are_within(all, kFarthest), "a time is out of range");
    return {all.begin(), all.end()};
}

auto chains(const Times& first, const Times& times, const Array<int16_t>& via, bool backward,
            const StopFlag& stop, double seconds) {
    std::vector<int16_t> least = checked(first, first.shape(0), via.size());
    bool is_done = false;
    {
        const nb::gil_scoped_release unlocked;
        require(via.size() > 0 && times.shape(0) == via.size() && times.shape(1) == via.size(),
                "times must be square");
        require(are_within(values<int16_t, 2>(times), kFarthest) && are_within(values(via), kFarthest),
                "a time is out of range");
        is_done = shorten_by_chains(least, values<int16_t, 2>(times), values(via), backward,
                                    Deadline(stop, seconds));
    }
    return is_done ? std::optional(to_numpy(std::move(least))) : std::nullopt;
}

std::optional<Peak> link_peak(const Array<int, 2>& table, const Times& home_to_site,
                              const Times& zone_to_home, const Times& site_to_site, const Times& times,
                              bool backward, int capacity, int stop_time, const StopFlag& stop,
                              double seconds) {
    const size_t riders = table.shape(0), sites = site_to_site.shape(0), zones = zone_to_home.shape(1);
    const auto places = static_cast<ptrdiff_t>(times.shape(0));
    require(table.shape(1) == kRiderColumns && 0 < riders && riders <= UINT16_MAX,
            "riders have the wrong shape");
    require(are_within(values<int, 2>(table), kLatest) && 0 <= stop_time && stop_time <= kLatest,
            "a rider is out of range");
    require(zones == 1 || zones == sites, "there is one zone, or one for each site");
    require(times.shape(0) == times.shape(1), "times must be square");
    require(1 <= capacity && capacity <= kMaxCapacity, "capacity must be from 1 to 8");
    Peak peak{{},
              static_cast<int>(sites),
              static_cast<int>(zones),
              checked(home_to_site, riders, sites),
              checked(zone_to_home, riders, zones),
              checked(site_to_site, sites, sites),
              capacity,
              stop_time};
    for (size_t rider = 0; rider < riders; ++rider) {
        const int* row = table.data() + kRiderColumns * rider;
        require(row[0] < places && row[1] < peak.sites, "no such home or site");
        require(row[2] <= row[3], "a pickup's window is empty");
        peak.riders.push_back(
            {row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9]});
    }
    require(std::ranges::is_sorted(peak.riders, {}, &Rider::earliest_pickup),
            "riders must be in order of time");
    const HomeLegs legs{times.data(), backward ? 1 : places, backward ? places : 1};
    if (!peak.link(legs, Deadline(stop, seconds))) return std::nullopt;
    return peak;
}

void make_levels(Levels* levels, const Peak& peak, const Array<int16_t, 2>& rows, int start) {
    const auto all = values<int16_t, 2>(rows);
    const size_t seconds = rows.shape(1);
    require(rows.shape(0) == static_cast<size_t>(peak.zones), "each zone needs its levels");
    require(0 <= start && start <= kLatest && seconds <= kLatest && are_within(all, kTop),
            "levels are out of range");
    for (size_t at = 0; at < all.size(); at += seconds)
        require(std::ranges::is_sorted(all.subspan(at, seconds)), "levels must not fall");
    new (levels) Levels(peak, all, start);
}

std::vector<int> checked(const Levels& levels, const Array<int>& prices) {
    const auto given = values(prices);
    require(std::ssize(given) == levels.peak().size() && are_within(given, kTop), "each rider needs a price");
    return {given.begin(), given.end()};
}

auto lower(const Levels& levels, const Array<int>& prices, int64_t most_work, const StopFlag& stop,
           double seconds) {
    return lower_prices(levels, checked(levels, prices), most_work, Deadline(stop, seconds));
}

auto narrow(const Levels& levels, const Array<int>& prices, int width, int discount, const StopFlag& stop,
            double seconds) {
    require(width > 0 && 0 <= discount && discount <= kTop, "the width or the discount is out of range");
    return narrowed(levels, checked(levels, prices), width, discount, Deadline(stop, seconds));
}

// For each mini route, the zone and the time of its vehicle's leaving, and those of its end.
auto best_rounds(const Levels& levels, const Array<int, 2>& timings) {
    require(timings.shape(1) == kTimingColumns && are_within(values<int, 2>(timings), 100 * kLatest),
            "timings are out of range");
    std::vector<int> rounds;
    {
        const nb::gil_scoped_release unlocked;
        const Peak& peak = levels.peak();
        for (size_t at = 0; at < timings.shape(0); ++at) {
            const Timing timing{timings(at, 0), timings(at, 1), timings(at, 2), timings(at, 3),
                                timings(at, 4)};
            require(timing.first < peak.size() && timing.last_site < peak.sites, "no such rider or site");
            const Rider& first = peak.riders[timing.first];
            require(first.earliest_pickup <= timing.earliest && timing.earliest <= timing.latest &&
                        timing.latest <= first.latest_pickup,
                    "a start is outside its window");
            const int start = levels.best_start(timing), zone = levels.best_zone(timing.first, start);
            rounds.insert(rounds.end(), {zone, start - peak.approach(zone, timing.first),
                                         peak.zone(timing.last_site), start + timing.duration});
        }
    }
    return to_numpy(std::move(rounds));
}

auto timings_of(const Lowered& found) {
    std::vector<int> table;
    for (const auto& [first, earliest, latest, duration, site] : found.timings)
        table.insert(table.end(), {first, earliest, latest, duration, site});
    return to_numpy(std::move(table));
}

const Submodule submodule("workload", [](nb::module_& module) {
    const auto unlocked = nb::call_guard<nb::gil_scoped_release>();
    const auto owned = nb::rv_policy::automatic;
    module.attr("TOP") = kTop;
    module.attr("FARTHEST_S") = kFarthest;
    nb::class_<Peak>(module, "Peak").def_ro("zones", &Peak::zones);
    nb::class_<Levels>(module, "Levels")
        .def("__init__", make_levels, "peak"_a, "rows"_a, "start_s"_a, nb::keep_alive<1, 2>(), unlocked)
        .def("best_rounds", best_rounds, "timings"_a)
        .def("narrowed", narrow, "prices"_a, "width"_a, "discount"_a, "stop"_a, "seconds"_a, unlocked)
        .def("lower_prices", lower, "prices"_a, "most_work"_a, "stop"_a, "seconds"_a, unlocked);
    nb::class_<Lowered>(module, "Lowered")
        .def_prop_ro(
            "prices", [](const Lowered& found) { return to_numpy(found.prices); }, owned)
        .def_prop_ro(
            "riders", [](const Lowered& found) { return to_numpy(found.riders); }, owned)
        .def_prop_ro("timings", timings_of, owned)
        .def_ro("work", &Lowered::work);
    module.def("shorten_by_chains", chains, "first_s"_a, "time_s"_a, "via_s"_a, "backward"_a, "stop"_a,
               "seconds"_a);
    module.def("link_peak", link_peak, "riders"_a, "home_to_site_s"_a, "zone_to_home_s"_a, "site_to_site_s"_a,
               "time_s"_a, "backward"_a, "capacity"_a, "stop_time_s"_a, "stop"_a, "seconds"_a, unlocked);
});

}  // namespace
}  // namespace commutepool::workload
