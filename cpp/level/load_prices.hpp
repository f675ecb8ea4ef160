// The load, which is how many vehicles are busy at each time, and the price of keeping one busy then.
//
// The prices are the multipliers of an augmented Lagrangian for the highest load. Each step of time has a
// pressure, which builds up while its load is above the level of the peak. Its price is exponential in that
// pressure and in the load itself, so a busy step is dear at once and stays so until it is level.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "common/require.hpp"

namespace commutepool::level {

constexpr int kStep = 32;            // seconds
constexpr double kWholePeak = 3600;  // the price of a vehicle that is busy all day

// When a mini route keeps its vehicle busy.
struct Span {
    int begin = 0, end = 0;
};

class LoadPrices {
  public:
    // `load` and `pressure` have an entry for each step from the time `first` on. This piece of the plan is
    // one of `pieces`, and takes the others to change their load as it does its own.
    LoadPrices(int first, std::span<const double> load, std::span<const double> pressure, double pieces)
        : first_(first),
          steps_(static_cast<int>(load.size())),
          pieces_(pieces),
          first_load_(load.begin(), load.end()),
          load_(first_load_),
          pressure_(pressure.begin(), pressure.end()),
          price_(steps_),
          sum_(steps_ + 1),
          change_(steps_ + 1) {
        require(steps_ > 0 && steps_ < 1'000'000 && pressure.size() == load.size(),
                "load and pressure must have one entry a step");
        const auto is_fair = [](double value) { return std::abs(value) < 1e9; };
        require(std::ranges::all_of(load, is_fair) && std::ranges::all_of(pressure, is_fair),
                "load and pressure must be finite");
        level_ = std::ranges::max(load_);
        stiffness_ = std::clamp(kStiffnessPerVehicle * level_ / pieces, kLeastStiffness, kMostStiffness);
        for (int pass = 0; pass < 2; ++pass) update(0);
    }

    // Of a second.
    double at(int time) const { return price_[offset(time) / kStep]; }
    double of(Span span) const { return up_to(span.end) - up_to(span.begin); }
    const std::vector<double>& pressure() const { return pressure_; }

    void add(Span span, int vehicles) {
        add_from(span.begin, vehicles);
        add_from(span.end, -vehicles);
    }

    // Prices the load as it is now. The pressure takes over `gain` times what the excess does to the price.
    void update(double gain) {
        const double unit = 1 / std::max(level_, 1.0);
        double top = -1e9;
        for (int64_t step = 0, busy = 0; step < steps_; ++step) {
            busy += change_[step];
            load_[step] = first_load_[step] + pieces_ * static_cast<double>(busy) / kStep;
            top = std::max(top, pressure_[step] += gain * stiffness_ * unit * (load_[step] - level_));
        }
        double highest = -1e9;
        for (int step = 0; step < steps_; ++step) {
            pressure_[step] = std::max(kLeastPressure, pressure_[step] - top);
            highest = std::max(highest, price_[step] = pressure_[step] + stiffness_ * unit * load_[step]);
        }
        double total = 0, priced_load = 0;
        for (int step = 0; step < steps_; ++step) {
            const double below = price_[step] - highest;
            total += price_[step] = below < kNegligible ? 0 : std::exp(below);
            priced_load += price_[step] * load_[step];
        }
        level_ = priced_load / total;
        const double scale = kWholePeak / kStep / total;
        for (int step = 0; step < steps_; ++step)
            sum_[step + 1] = sum_[step] + kStep * (price_[step] *= scale);
    }

  private:
    static constexpr double kLeastPressure = -5, kNegligible = -7;
    // An excess of a share x of the level multiplies the price by exp(stiffness x). If one vehicle moved the
    // price by more than a few percent, it would be mostly noise.
    static constexpr double kLeastStiffness = 1.5, kMostStiffness = 6, kStiffnessPerVehicle = 0.035;

    unsigned offset(int time) const { return std::clamp(time - first_, 0, steps_ * kStep - 1); }
    double up_to(int time) const {
        const unsigned at = offset(time);
        return sum_[at / kStep] + price_[at / kStep] * (at % kStep);
    }
    void add_from(int time, int vehicles) {
        const int step = offset(time) / kStep, within = offset(time) % kStep;
        change_[step] += vehicles * (kStep - within);
        change_[step + 1] += vehicles * within;
    }

    int first_, steps_;
    double pieces_, level_, stiffness_;
    std::vector<double> first_load_, load_, pressure_, price_, sum_;
    std::vector<int> change_;  // by step: the busy seconds that were added, less those of the step before
};

}  // namespace commutepool::level
