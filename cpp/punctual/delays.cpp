#include "punctual/delays.hpp"

namespace commutepool::punctual {

// Apart from its caller, as a compiler that sees the int behind `scaled_drive` multiplies ints.
void Delays::add(Short scaled_drive, const Short* overruns) {
    for (size_t day = 0; day < seconds_.size(); ++day) {
        const auto gained = static_cast<Short>((scaled_drive * overruns[day]) >> 16);
        const auto delay = static_cast<Short>(seconds_[day] + gained);
        seconds_[day] = std::min<Short>(std::max<Short>(delay, -kLongestDelay), kLongestDelay);
    }
}

}  // namespace commutepool::punctual
