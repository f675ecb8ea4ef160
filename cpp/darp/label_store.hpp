// The labels of one pricing run, and their dominance.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "darp/network.hpp"

namespace commutepool::darp {

// A trip that is aboard. If the vehicle serves the label's stop at time t, and made every pickup as late as
// that allows, the trip must be dropped off by min(t + slack, deadline): Gschwind and Irnich's ld(t).
struct Ride {
    double slack;
    double deadline;
    int trip;
};

// A path from the depot.
struct Label {
    double time;  // the earliest at its last stop
    double value;
    uint64_t key;     // a hash of its last stop and the trips aboard
    uint64_t served;  // a bit for each trip that it may not repeat and could still reach
    int stop;
    int parent;
    uint32_t first_ride = 0;
    uint32_t ride_count = 0;
    bool dominated = false;
};

class LabelStore {
  public:
    size_t size() const { return labels_.size(); }
    size_t ride_count() const { return rides_.size(); }
    const Label& operator[](int id) const { return labels_[id]; }
    // In the order of their trips, so the vehicle's own is last.
    std::span<const Ride> rides(const Label& label) const {
        return {rides_.data() + label.first_ride, label.ride_count};
    }

    // Keeps the label, unless one with its key dominates it, and drops those that it dominates.
    bool add(Label label, std::span<const Ride> aboard) {
        Bucket& bucket = buckets_[label.key];
        const Entry entry{label.value, label.time, summed_deadlines(aboard), static_cast<int>(size())};
        if (has_better(bucket, label, aboard, entry.deadlines)) return false;
        label.first_ride = static_cast<uint32_t>(rides_.size());
        label.ride_count = static_cast<uint32_t>(aboard.size());
        rides_.insert(rides_.end(), aboard.begin(), aboard.end());
        labels_.push_back(label);
        drop_worse(bucket, label, [&](double time) { return time >= label.time; });
        bucket.insert(std::ranges::upper_bound(bucket, label.value, {}, &Entry::value), entry);
        return true;
    }

    // Whether a label with the given key dominates this one.
    bool has_better(uint64_t key, const Label& label) const {
        const auto found = buckets_.find(key);
        return found != buckets_.end() && has_better(found->second, label, rides(label), -kInfinity);
    }

    // Labels are settled in the order of their times. An earlier one that is no better from now on can
    // dominate nothing that this one does not, so it need not be looked at again.
    void retire_before(const Label& label) {
        drop_worse(buckets_[label.key], label, [&](double time) { return time < label.time; });
    }

  private:
    // Enough of a label to rule out most comparisons without reading it.
    struct Entry {
        double value;
        double time;
        double deadlines;
        int id;
    };
    // The labels of one key, by value.
    using Bucket = std::vector<Entry>;

    static double summed_deadlines(std::span<const Ride> aboard) {
        double total = 0;
        for (const Ride& ride : aboard) total += ride.deadline;
        return total;
    }

    bool has_better(const Bucket& bucket, const Label& label, std::span<const Ride> aboard,
                    double deadlines) const {
        for (auto at = std::ranges::upper_bound(bucket, label.value, {}, &Entry::value);
             at != bucket.begin();) {
            const Entry& entry = *--at;
            if (entry.time > label.time || entry.deadlines < deadlines - kRounding) continue;
            const Label& other = labels_[entry.id];
            if (is_as_good(other, rides(other), label, aboard, label.time)) return true;
        }
        return false;
    }

    template <class Filter>
    void drop_worse(Bucket& bucket, const Label& label, Filter has_time) {
        const double deadlines = summed_deadlines(rides(label));
        const auto is_worse = [&](const Entry& entry) {
            if (!has_time(entry.time) || entry.deadlines > deadlines + kRounding) return false;
            Label& other = labels_[entry.id];
            other.dominated =
                is_as_good(label, rides(label), other, rides(other), std::max(label.time, other.time));
            return other.dominated;
        };
        const auto first = std::ranges::lower_bound(bucket, label.value, {}, &Entry::value);
        bucket.erase(std::remove_if(first, bucket.end(), is_worse), bucket.end());
    }

    // From `time` on, values aside. Two functions ld(t) need only be compared then and at their deadlines.
    static bool is_as_good(const Label& one, std::span<const Ride> ones, const Label& other,
                           std::span<const Ride> others, double time) {
        if (one.stop != other.stop || (one.served & ~other.served)) return false;
        auto match = others.begin();
        return std::ranges::all_of(ones, [&](const Ride& ride) {
            while (match->trip < ride.trip) ++match;
            return match->trip == ride.trip && ride.deadline >= match->deadline - kRounding &&
                   ride.slack >= std::min(match->slack, match->deadline - time) - kRounding;
        });
    }

    std::vector<Label> labels_;
    std::vector<Ride> rides_;
    std::unordered_map<uint64_t, Bucket> buckets_;
};

}  // namespace commutepool::darp
