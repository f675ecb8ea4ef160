#include "bounds/descend.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bounds/rounding_cuts.hpp"
#include "common/random.hpp"
#include "common/require.hpp"

namespace commutepool::bounds {
namespace {

constexpr int kSweepsOfAll = 8;  // The sweeps between two of these visit only the columns in use.

struct Entry {
    int row;
    float value;
};

class Matrix {
  public:
    Matrix(const Columns& columns, int rows) : sums_(rows) {
        const size_t count = columns.costs.size(), cuts = columns.weights.size() / columns.trips;
        const size_t seats = columns.parties.size() / count, ends = columns.ranges.size() / count;
        require(cuts + columns.trips <= sums_.size() && ends % 2 == 0, "the columns do not fit the rows");
        const int first_cut = rows - static_cast<int>(cuts);
        std::vector<std::vector<std::pair<int, int>>> cuts_of(columns.trips);
        for (int trip = 0; trip < columns.trips; ++trip) {
            for (int cut = 0; cut < rows - first_cut; ++cut) {
                if (const int weight = columns.weights[trip * cuts + cut])
                    cuts_of[trip].emplace_back(first_cut + cut, -weight);
            }
        }
        for (size_t column = 0; column < count; ++column) {
            for (const int trip : columns.parties.subspan(column * seats, seats)) {
                if (trip < 0) break;
                require(trip < columns.trips, "no such trip");
                add(trip, 1);
                for (const auto& [row, weight] : cuts_of[trip]) add(row, weight);
            }
            const auto range = columns.ranges.subspan(column * ends, ends);
            for (size_t at = 0; at < ends; at += 2) {
                require(range[at] >= 0 && range[at + 1] <= first_cut, "no such row");
                for (int row = range[at]; row < range[at + 1]; ++row) add(row, at % 4 ? -1 : 1);
            }
            for (const int row : touched_) {
                const int value = row < first_cut ? sums_[row] : sums_[row] / kWhole;
                if (value) entries_.push_back({row, static_cast<float>(value)});
                sums_[row] = 0;
            }
            touched_.clear();
            starts_.push_back(entries_.size());
        }
    }

    std::span<const Entry> operator[](int column) const {
        return {entries_.data() + starts_[column], entries_.data() + starts_[column + 1]};
    }

  private:
    void add(int row, int value) {
        sums_[row] += value;
        touched_.push_back(row);
    }

    std::vector<Entry> entries_;
    std::vector<size_t> starts_{0};
    std::vector<int> sums_, touched_;
};

struct Row {
    double wish;  // the dual, but for its floor
    double floor;
    double pull;

    double dual() const { return std::max(wish, floor); }
};

double reduced_cost(double cost, std::span<const Entry> entries, const std::vector<Row>& rows) {
    for (const auto [row, value] : entries) cost -= value * rows[row].dual();
    return cost;
}

// Newton's step, which counts each row that is above its floor at either end, and so cannot overshoot.
void settle(double reduced, std::span<const Entry> entries, std::vector<Row>& rows, double& flow) {
    double curve = 1e-12, further = 0;
    for (const auto [at, value] : entries)
        curve += (rows[at].wish > rows[at].floor) * value * value * rows[at].pull;
    double change = std::max(-flow, -reduced / curve);
    for (const auto [at, value] : entries) {
        const Row& row = rows[at];
        const bool wakes = (row.wish <= row.floor) & (row.wish - change * value * row.pull > row.floor);
        further += wakes * value * value * row.pull;
    }
    change = std::max(-flow, -reduced / (curve + further));
    for (const auto [at, value] : entries) rows[at].wish -= change * value * rows[at].pull;
    flow += change;
}

}  // namespace

Descent descend(const Columns& columns, const Rows& given, std::span<const double> flow, int steps,
                int sweeps, uint64_t seed) {
    const size_t count = columns.costs.size(), size = given.least.size();
    require(count > 0 && flow.size() == count && columns.trips > 0, "each column has a cost and a flow");
    require(given.floor.size() == size && given.center.size() == size && given.pull.size() == size,
            "each row has a limit, a floor, a center and a pull");
    const Matrix matrix(columns, static_cast<int>(size));
    Descent found{{flow.begin(), flow.end()}, {}, {given.center.begin(), given.center.end()}};
    std::vector<double> lacks;
    const auto count_lacks = [&] {
        lacks.assign(given.least.begin(), given.least.end());
        for (int column = 0; column < std::ssize(flow); ++column) {
            if (found.flow[column] == 0) continue;
            for (const auto [row, value] : matrix[column]) lacks[row] -= value * found.flow[column];
        }
    };
    Random random(seed);
    std::vector<Row> rows(size);
    std::vector<int> all(count), used;
    std::iota(all.begin(), all.end(), 0);
    for (int step = 0; step < steps; ++step) {
        count_lacks();
        for (size_t at = 0; at < size; ++at)
            rows[at] = {found.duals[at] + given.pull[at] * lacks[at], given.floor[at], given.pull[at]};
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            const bool whole = sweep % kSweepsOfAll == 1;
            if (sweep % kSweepsOfAll % 2 == 0 && sweep % kSweepsOfAll < 4) {
                used.clear();
                std::ranges::copy_if(all, back_inserter(used), [&](int at) { return found.flow[at] > 0; });
            }
            if (!whole) random.shuffle(used);
            for (const int column : whole ? all : used) {
                const double reduced = reduced_cost(columns.costs[column], matrix[column], rows);
                if (reduced < 0 || found.flow[column] > 0)
                    settle(reduced, matrix[column], rows, found.flow[column]);
            }
        }
        for (size_t at = 0; at < size; ++at) found.duals[at] = rows[at].dual();
    }
    for (const int column : all)
        found.reduced_costs.push_back(reduced_cost(columns.costs[column], matrix[column], rows));
    return found;
}

}  // namespace commutepool::bounds
