// A fast generator that gives the same numbers with every compiler, which <random>'s distributions do not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace commutepool {

// SplitMix64.
class Random {
  public:
    explicit Random(uint64_t seed) : state_(seed) { state_ = next(); }

    uint64_t next() {
        uint64_t bits = state_ += 0x9e3779b97f4a7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }
    // From 0 to count - 1.
    int below(size_t count) { return static_cast<int>(((next() >> 32) * count) >> 32); }
    // Above 0, and at most 1.
    double unit() { return static_cast<double>((next() >> 11) + 1) * 0x1p-53; }
    bool chance(double probability) { return unit() <= probability; }

    template <class Item>
    void shuffle(std::vector<Item>& items) {
        for (size_t count = items.size(); count > 1; --count)
            std::swap(items[count - 1], items[below(count)]);
    }

  private:
    uint64_t state_;
};

}  // namespace commutepool
