// What a linear program's duals pay for serving trips.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "bounds/mini_routes.hpp"

namespace commutepool::bounds {

// A set of small numbers. Unlike std::bitset, it can list its members quickly.
template <int Size>
struct Bits {
    static constexpr int kSize = Size, kWords = Size / 64;
    std::array<uint64_t, kWords> words{};

    void flip(int bit) { words[bit / 64] ^= uint64_t{1} << bit % 64; }
    bool has(int bit) const { return words[bit / 64] >> bit % 64 & 1; }
    Bits operator&(Bits other) const {
        for (int i = 0; i < kWords; ++i) other.words[i] &= words[i];
        return other;
    }
    Bits operator^(Bits other) const {
        for (int i = 0; i < kWords; ++i) other.words[i] ^= words[i];
        return other;
    }
    Bits without(const Bits& other) const { return *this ^ (*this & other); }

    template <class Visit>
    void for_each(Visit visit) const {
        for (int i = 0; i < kWords; ++i) {
            for (uint64_t rest = words[i]; rest; rest &= rest - 1) visit(64 * i + std::countr_zero(rest));
        }
    }
};

// A column earns the prize of each of its trips, and pays the penalty of each cut (three trips) of which it
// serves at least two.
template <int MaxCuts>
struct Duals {
    using Cuts = Bits<MaxCuts>;

    std::span<const double> prizes;
    std::span<const double> penalties;
    std::vector<Cuts> cuts_of;

    Duals(const Instance& instance, std::span<const double> trip_prizes, std::span<const int> cuts,
          std::span<const double> cut_penalties)
        : prizes(trip_prizes), penalties(cut_penalties), cuts_of(trip_prizes.size()) {
        require(prizes.size() == instance.trips.size(), "there must be one prize a trip");
        require(std::ranges::all_of(prizes, [](double prize) { return std::isfinite(prize); }),
                "prizes must be finite");
        require(cuts.size() == 3 * penalties.size() && penalties.size() <= MaxCuts,
                "each cut has three trips and a penalty, and their number is limited");
        for (size_t at = 0; at < cuts.size(); ++at) {
            const double penalty = penalties[at / 3];
            require(instance.has_trip(cuts[at]), "no such trip");
            require(cuts[at] != cuts[at - at % 3 + (at + 1) % 3], "a cut's trips must differ");
            require(std::isfinite(penalty) && penalty >= 0, "penalties must be finite and not negative");
            if (penalty > 0) cuts_of[cuts[at]].flip(static_cast<int>(at / 3));
        }
    }

    double prize(const Party& party) const {
        double total = 0;
        for (const int trip : party.trips()) total += prizes[trip];
        return total;
    }
    double penalty(const Cuts& cuts) const {
        double total = 0;
        cuts.for_each([&](int cut) { total += penalties[cut]; });
        return total;
    }
    // The party's own penalty. `odd` becomes the cuts of which it serves one trip or all three.
    double penalty(const Party& party, Cuts& odd) const {
        Cuts twice;
        odd = {};
        for (const int trip : party.trips()) {
            twice = twice ^ (odd & cuts_of[trip]);
            odd = odd ^ cuts_of[trip];
        }
        return penalty(twice);
    }
};

}  // namespace commutepool::bounds
