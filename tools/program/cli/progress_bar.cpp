#include "tools/program/cli/progress_bar.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <string>

namespace expcert {

bool ProgressBar::is_visible() { return isatty(STDERR_FILENO) != 0; }

void ProgressBar::show(std::string_view stage, double done) {
  constexpr std::size_t kCells = 30;
  const std::scoped_lock lock(mutex_);
  if (Clock::now() < next_) return;
  next_ = Clock::now() + std::chrono::milliseconds(100);
  done = std::clamp(done, 0.0, 1.0);
  std::string cells(static_cast<std::size_t>(done * kCells), '#');
  cells.resize(kCells, '.');
  std::fputs(fmt::format("\r\033[K[{}] {:3.0f}% {:.40}", cells, done * 100, stage).c_str(), stderr);
  drawn_ = true;
}

void ProgressBar::clear() {
  const std::scoped_lock lock(mutex_);
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

}  // namespace expcert
