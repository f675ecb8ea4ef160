// The cheapest matching of a square table's rows to its columns, by shortest augmenting paths.
#pragma once

#include <vector>

#include "search/mini_route.hpp"

namespace commutepool::search {

// `costs` holds `size` rows of `size`. Returns the row of each column.
inline std::vector<int> assign(const std::vector<Cost>& costs, int size) {
    std::vector<Cost> row_value(size), column_value(size), reach(size);
    std::vector<int> row_of(size, -1), came_from(size);
    std::vector<char> settled(size);
    for (int start = 0; start < size; ++start) {
        std::ranges::fill(reach, kNoCost);
        std::ranges::fill(settled, false);
        int column = -1;
        Cost length = 0;
        for (int row = start; row >= 0; row = row_of[column]) {
            const Cost* const line = &costs[static_cast<size_t>(row) * size];
            int next = -1;
            for (int j = 0; j < size; ++j) {
                if (settled[j]) continue;
                if (const Cost cost = length + line[j] - row_value[row] - column_value[j]; cost < reach[j]) {
                    reach[j] = cost;
                    came_from[j] = column;
                }
                // Ties are common, and a free column ends the path at once.
                if (next < 0 || reach[j] < reach[next] || (reach[j] == reach[next] && row_of[j] < 0))
                    next = j;
            }
            column = next;
            length = reach[column];
            settled[column] = true;
        }
        row_value[start] += length;
        for (int j = 0; j < size; ++j) {
            if (!settled[j] || j == column) continue;
            row_value[row_of[j]] += length - reach[j];
            column_value[j] -= length - reach[j];
        }
        for (; column >= 0; column = came_from[column]) {
            row_of[column] = came_from[column] < 0 ? start : row_of[came_from[column]];
        }
    }
    return row_of;
}

}  // namespace commutepool::search
