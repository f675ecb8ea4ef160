// How a long loop learns that it must return.
#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <utility>

namespace commutepool {

// Set from Python, read from any thread. It also counts as set when its parent is.
class StopFlag {
  public:
    explicit StopFlag(std::shared_ptr<StopFlag> parent = nullptr) : parent_(std::move(parent)) {}
    void set() { set_.store(true, std::memory_order_relaxed); }
    bool is_set() const { return set_.load(std::memory_order_relaxed) || (parent_ && parent_->is_set()); }

  private:
    std::shared_ptr<StopFlag> parent_;
    std::atomic<bool> set_{false};
};

// A stop flag and a number of seconds from now, which may be infinite.
class Deadline {
  public:
    Deadline(const StopFlag& stop, double seconds) : stop_(stop), seconds_(seconds) {}
    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
    double seconds() const { return seconds_; }
    bool passed() const { return stop_.is_set() || elapsed() >= seconds_; }

  private:
    using Clock = std::chrono::steady_clock;
    const StopFlag& stop_;
    double seconds_;
    Clock::time_point start_ = Clock::now();
};

}  // namespace commutepool
