#include "bounds/rounding_cuts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "common/random.hpp"
#include "common/require.hpp"

namespace commutepool::bounds {
namespace {

constexpr int kMoves = 24;
constexpr int kTenure = 5;
constexpr int kCutsPerTrip = 5;
constexpr double kLeastViolation = 0.02;
constexpr double kRemainderWeight = 0.5;
constexpr double kLuck = 0.25;  // Without it, a settled solution would lead every search the same way.

struct Cut {
    double depth = 0;  // the violation, discounted for size, as dense rows slow the LP
    std::vector<std::pair<int, int>> weights;
};

// The parties that are used in part, with equal ones merged.
struct Support {
    std::vector<std::vector<int>> parties, parties_of;
    std::vector<double> values;

    Support(int trips, const std::vector<std::vector<int>>& all, std::span<const double> used)
        : parties_of(trips) {
        std::map<std::vector<int>, double> merged;
        for (size_t at = 0; at < all.size(); ++at) {
            std::vector<int> party = all[at];
            std::ranges::sort(party);
            require(!party.empty() && party.front() >= 0 && party.back() < trips, "no such trip");
            require(std::isfinite(used[at]), "values must be finite");
            merged[party] += used[at];
        }
        for (const auto& [party, value] : merged) {
            if (value < 1e-6 || value > 1 - 1e-6) continue;
            for (const int trip : party) parties_of[trip].push_back(static_cast<int>(parties.size()));
            parties.push_back(party);
            values.push_back(value);
        }
    }
};

// A tabu search over weights that are multiples of 1 / Parts, spreading out from one trip.
template <int Parts>
Cut walk(const Support& support, int first_trip, Random& random) {
    std::vector<int> weight(support.parties_of.size()), free_from(weight.size(), -1);
    std::vector<int> sum(support.parties.size()), reached;
    int total = 0, size = 0;
    double counted = 0;
    const auto gain = [&](int trip, int change) {
        double more = 0;
        for (const int party : support.parties_of[trip])
            more += support.values[party] * ((sum[party] + change) / Parts - sum[party] / Parts);
        return more;
    };

    Cut best;
    int trip = first_trip, change = 1 + random.below(Parts - 1);
    for (int move = 0; move < kMoves && trip >= 0; ++move) {
        counted += gain(trip, change);
        size += (weight[trip] == 0) - (weight[trip] + change == 0);
        weight[trip] += change;
        total += change;
        for (const int party : support.parties_of[trip]) {
            sum[party] += change;
            for (const int other : support.parties[party]) {
                if (free_from[other] < 0) free_from[other] = 0, reached.push_back(other);
            }
        }
        free_from[trip] = move + kTenure;
        const double violation = counted - total / Parts;
        if (violation > kLeastViolation && violation / std::sqrt(size) > best.depth) {
            best = {violation / std::sqrt(size), {}};
            for (const int member : reached) {
                if (weight[member]) best.weights.emplace_back(member, weight[member] * (kWhole / Parts));
            }
        }

        // The violation itself jumps with the total's remainder, so the walk counts only a part of that.
        double best_score = -1e9;
        trip = -1;
        for (const int other : reached) {
            if (free_from[other] > move) continue;
            const double luck = kLuck * random.unit();
            for (int step = -weight[other]; step < Parts - weight[other]; ++step) {
                if (step == 0) continue;
                const double score =
                    luck + gain(other, step) + (kRemainderWeight * ((total + step) % Parts) - step) / Parts;
                if (score > best_score) best_score = score, trip = other, change = step;
            }
        }
    }
    std::ranges::sort(best.weights);
    return best;
}

}  // namespace

std::vector<uint8_t> find_rounding_cuts(int trips, const std::vector<std::vector<int>>& parties,
                                        std::span<const double> values, int most, uint64_t seed) {
    require(0 <= trips && trips <= 65'535, "the number of trips is out of range");
    require(parties.size() == values.size(), "there must be one value a party");
    const Support support(trips, parties, values);
    std::vector<Cut> cuts;
    Random random(seed);
    for (int trip = 0; trip < trips; ++trip) {
        if (support.parties_of[trip].empty()) continue;
        for (const auto search : {walk<2>, walk<3>, walk<4>, walk<5>}) {
            if (Cut cut = search(support, trip, random); cut.depth > 0) cuts.push_back(std::move(cut));
        }
    }
    std::ranges::stable_sort(cuts, std::greater(), &Cut::depth);

    std::vector<uint8_t> weights;
    std::vector<int> uses(trips);
    std::vector<const Cut*> chosen;
    for (const Cut& cut : cuts) {
        const auto is_spent = [&](const auto& entry) { return uses[entry.first] >= kCutsPerTrip; };
        const auto is_same = [&](const Cut* other) { return other->weights == cut.weights; };
        if (std::ssize(chosen) >= most) break;
        if (std::ranges::any_of(cut.weights, is_spent) || std::ranges::any_of(chosen, is_same)) continue;
        chosen.push_back(&cut);
        weights.resize(weights.size() + trips);
        for (const auto& [trip, weight] : cut.weights) {
            ++uses[trip];
            weights[weights.size() - trips + trip] = static_cast<uint8_t>(weight);
        }
    }
    return weights;
}

}  // namespace commutepool::bounds
