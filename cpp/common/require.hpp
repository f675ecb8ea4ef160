#pragma once

#include <stdexcept>

namespace commutepool {

// Guards the input that comes from Python, where a failure is a ValueError.
inline void require(bool holds, const char* message) {
    if (!holds) throw std::invalid_argument(message);
}

}  // namespace commutepool
