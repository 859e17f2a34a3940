#pragma once

#include <chrono>
#include <mutex>
#include <string_view>

namespace expcert {

/// One line on standard error. It appears only once work has taken a noticeable time.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// Whether standard error is a terminal.
  static bool is_visible();
  void show(std::string_view stage, double done);
  void clear();

 private:
  using Clock = std::chrono::steady_clock;
  std::mutex mutex_;
  Clock::time_point next_ = Clock::now() + std::chrono::milliseconds(400);
  bool drawn_ = false;
};

}  // namespace expcert
