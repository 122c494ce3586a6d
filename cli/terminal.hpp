#pragma once

#include <atomic>
#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <string_view>
#include <thread>

/// Standard error, and Ctrl-C.
namespace skewdiff::cli {

bool input_is_terminal();

void print_message(std::string_view message);

/// If standard error is a terminal, shows the share that is done and the time that remains, or else
/// the time so far. A thread of its own draws it, so that it moves whatever the work reports.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { stop(); }

  /// `done` is NaN if it is not known.
  void show(double done);
  /// Frees the line for other text, until the next drawing.
  void clear();
  /// For good.
  void stop();

 private:
  void draw_until_stopped();

  bool is_wanted_;
  std::atomic<double> done_ = 0;
  std::mutex mutex_;
  std::condition_variable stopped_;
  bool is_shown_ = false;
  std::thread thread_;
};

/// Has this file removed if a signal or a library ends the program.
void remove_on_interrupt(const std::filesystem::path& path);

/// OpenMP calls exit(1) if it cannot start a thread, and 1 is the status of a failed check. While
/// this object lives, such an exit has the given status and leaves no unfinished file.
class ExitGuard {
 public:
  explicit ExitGuard(int status);
  ExitGuard(const ExitGuard&) = delete;
  ExitGuard& operator=(const ExitGuard&) = delete;
  ~ExitGuard();
};

}  // namespace skewdiff::cli
