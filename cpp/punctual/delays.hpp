// One vehicle's delay on each of a sample of days. Short integers let any processor work on eight at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace commutepool::punctual {

using Short = int16_t;
// An overrun of this much doubles a drive.
constexpr int kWholeOverrun = 1 << 13;
// A longer delay counts as this long, so that the next drive cannot overflow.
constexpr int kLongestDelay = 12'000;

class Delays {
  public:
    explicit Delays(size_t days) : seconds_(days) {}

    void clear() { std::ranges::fill(seconds_, 0); }

    void drive(int seconds, const Short* overruns) {
        constexpr int kScale = (1 << 16) / kWholeOverrun, kLongestPart = INT16_MAX / kScale;
        for (int left = std::min(seconds, 8 * kLongestPart); left > 0; left -= kLongestPart) {
            add(static_cast<Short>(kScale * std::min(left, kLongestPart)), overruns);
        }
    }

    // The mean, plus so many standard deviations.
    int high(double deviations) const {
        constexpr int kCoarse = 16;  // The squares of 2,048 days then fit.
        int sum = 0, squares = 0;
        for (const Short delay : seconds_) {
            const auto coarse = static_cast<Short>(delay >> 4);
            sum += coarse;
            squares += coarse * coarse;
        }
        const double days = static_cast<double>(seconds_.size()), mean = sum / days;
        const double deviation = std::sqrt(std::max(0.0, squares / days - mean * mean));
        return static_cast<int>(kCoarse * (mean + 0.5 + deviations * deviation));
    }

    // A pickup that is planned after a wait. No rider is picked up early. Marks the days that it is on time.
    void pick_up(int wait, int grace, Short* on_time) {
        const Short waited = shortened(wait), allowed = shortened(grace);
        for (size_t day = 0; day < seconds_.size(); ++day) {
            seconds_[day] = std::max<Short>(static_cast<Short>(seconds_[day] - waited), 0);
            on_time[day] = seconds_[day] <= allowed;
        }
    }

    // The share of days that are marked, and on which the delay is at most `margin`.
    double odds(const Short* on_time, int margin) const {
        const Short allowed = shortened(margin);
        Short count = 0;
        for (size_t day = 0; day < seconds_.size(); ++day)
            count = static_cast<Short>(count + (on_time[day] & (seconds_[day] <= allowed)));
        return count / static_cast<double>(seconds_.size());
    }

  private:
    void add(Short scaled_drive, const Short* overruns);

    static Short shortened(int seconds) {
        return static_cast<Short>(std::clamp(seconds, -kLongestDelay, kLongestDelay));
    }

    std::vector<Short> seconds_;
};

}  // namespace commutepool::punctual
