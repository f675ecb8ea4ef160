// Gives each route a vehicle type within the types' counts, at the least cost.
#pragma once

#include "search/cost_evaluator.hpp"

namespace commutepool::search {

// `fits` holds a row of all types for each route. Where the counts leave no valid choice, types are
// overbooked if the prices allow it, and otherwise routes get types that make them late.
std::vector<int> assign_types(const CostEvaluator& evaluator, const std::vector<std::vector<Fit>>& fits);

}  // namespace commutepool::search
