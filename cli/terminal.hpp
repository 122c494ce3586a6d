#pragma once

#include <chrono>
#include <filesystem>
#include <string_view>

/// Standard error, and Ctrl-C.
namespace skewdiff::cli {

bool input_is_terminal();

void print_message(std::string_view message);

/// Shows the share that is done and the time that remains, if standard error is a terminal.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  void show(double done);
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  bool is_terminal_;
  bool is_shown_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_drawn_ = start_;
};

/// Has this file removed if a signal ends the program.
void remove_on_interrupt(const std::filesystem::path& path);

}  // namespace skewdiff::cli
