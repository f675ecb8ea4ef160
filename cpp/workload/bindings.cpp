#include <nanobind/stl/optional.h>

#include <algorithm>

#include "common/binding.hpp"
#include "common/instance.hpp"
#include "workload/lower_prices.hpp"

namespace commutepool::workload {
namespace {

using namespace nanobind::literals;

bool are_times(std::span<const int> times) {
    return std::ranges::all_of(times, [](int time) { return -kNoLeg <= time && time <= 2 * kNoLeg; });
}

std::optional<Peak> link_peak(const Array<int, 2>& table, const Array<int, 2>& home_to_site,
                              const Array<int, 2>& site_to_site, const Array<int64_t>& keys,
                              const Array<int>& times, const Array<int16_t, 2>& bearings, int slack,
                              int capacity, int stop_time, const StopFlag& stop, double seconds) {
    const int homes = static_cast<int>(home_to_site.shape(0)),
              sites = static_cast<int>(home_to_site.shape(1));
    require(table.shape(1) == 9, "the table of riders must have nine columns");
    require(homes > 0 && bearings.shape(0) == home_to_site.shape(0), "each home needs its bearings");
    require(site_to_site.shape(0) == home_to_site.shape(1) && site_to_site.shape(1) == home_to_site.shape(1),
            "each pair of sites needs a time");
    require(keys.size() == times.size() && std::ranges::is_sorted(values(keys)), "keys must ascend");
    require(1 <= capacity && capacity <= kMaxCapacity, "capacity must be from 1 to 8");
    const auto to_sites = values<int, 2>(home_to_site), among_sites = values<int, 2>(site_to_site);
    require(are_times(values<int, 2>(table)) && are_times(to_sites) && are_times(among_sites) &&
                are_times(values(times)) && are_times({&slack, 1}) && are_times({&stop_time, 1}),
            "a time is out of range");
    Peak peak{{},
              sites,
              {to_sites.begin(), to_sites.end()},
              {among_sites.begin(), among_sites.end()},
              capacity,
              stop_time,
              {}};
    for (size_t rider = 0; rider < table.shape(0); ++rider) {
        const int* row = table.data() + 9 * rider;
        require(0 <= row[0] && row[0] < homes && 0 <= row[1] && row[1] < sites, "no such home or site");
        peak.riders.push_back({row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8]});
    }
    require(std::ranges::is_sorted(peak.riders, {}, &Rider::earliest_pickup),
            "riders must be in order of time");
    const HomeLegs legs{homes, values(keys), values(times), values<int16_t, 2>(bearings), slack};
    if (!peak.link(legs, Deadline(stop, seconds))) return std::nullopt;
    return peak;
}

std::optional<Lowered> lower(const Peak& peak, const Array<double>& prices, int start, int end,
                             int64_t most_work, const StopFlag& stop, double seconds) {
    const auto given = values(prices);
    require(std::ssize(given) == peak.size(), "each rider needs a price");
    require(-kNoLeg <= start && start < end && end <= kNoLeg, "the interval must have a length");
    const double most = static_cast<double>(end - start) / peak.capacity;
    require(std::ranges::all_of(given, [&](double price) { return 0 <= price && price <= most; }),
            "a full vehicle's prices must fit in the interval");
    return lower_prices(peak, {given.begin(), given.end()}, start, end, most_work, Deadline(stop, seconds));
}

// For each pair of rows, the most by which an entry of the first exceeds the second's, or 0.
auto largest_excesses(const Array<int, 2>& table, const Array<int64_t>& firsts,
                      const Array<int64_t>& seconds) {
    require(firsts.size() == seconds.size(), "rows come in pairs");
    std::vector<int> excesses(firsts.size());
    {
        const nb::gil_scoped_release unlocked;
        const size_t rows = table.shape(0), width = table.shape(1);
        for (size_t at = 0; at < excesses.size(); ++at) {
            const auto first = static_cast<size_t>(firsts(at)), second = static_cast<size_t>(seconds(at));
            require(first < rows && second < rows, "no such row");
            excesses[at] = largest_excess(table.data() + first * width, table.data() + second * width, width);
        }
    }
    return to_numpy(std::move(excesses));
}

const Submodule submodule("workload", [](nb::module_& module) {
    const auto unlocked = nb::call_guard<nb::gil_scoped_release>();
    const auto owned = nb::rv_policy::automatic;
    nb::class_<Peak>(module, "Peak");
    nb::class_<Lowered>(module, "Lowered")
        .def_prop_ro(
            "prices", [](const Lowered& found) { return to_numpy(found.prices); }, owned)
        .def_prop_ro(
            "riders", [](const Lowered& found) { return to_numpy(found.riders); }, owned)
        .def_prop_ro(
            "covered_s", [](const Lowered& found) { return to_numpy(found.covered); }, owned)
        .def_ro("work", &Lowered::work);
    module.def("largest_excess", largest_excesses, "table"_a, "firsts"_a, "seconds"_a);
    module.def("link_peak", link_peak, "riders"_a, "home_to_site_s"_a, "site_to_site_s"_a, "keys"_a,
               "time_s"_a, "bearings"_a, "slack_s"_a, "capacity"_a, "stop_time_s"_a, "stop"_a, "seconds"_a,
               unlocked);
    module.def("lower_prices", lower, "peak"_a, "prices"_a, "start_s"_a, "end_s"_a, "most_work"_a, "stop"_a,
               "seconds"_a, unlocked);
});

}  // namespace
}  // namespace commutepool::workload
