#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <string>

namespace skewdiff::cli {
namespace {

/// A signal handler can reach nothing but static storage.
std::array<char, PATH_MAX> unfinished_file{};

extern "C" void remove_and_die(int signal) {
  unlink(unfinished_file.data());
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

void put(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.3g} h", seconds / 3600);
}

}  // namespace

bool input_is_terminal() { return isatty(STDIN_FILENO) == 1; }

void print_message(std::string_view message) { put(fmt::format("skewdiff: {}\n", message)); }

ProgressBar::ProgressBar() : is_terminal_(isatty(STDERR_FILENO) == 1) {}

void ProgressBar::show(double done) {
  if (!is_terminal_ || std::isnan(done)) return;
  const Clock::time_point now = Clock::now();
  if (now - last_drawn_ < std::chrono::milliseconds(200)) return;
  last_drawn_ = now;
  is_shown_ = true;
  constexpr std::size_t width = 30;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  put(fmt::format("\r[{:<{}}] {:3.0f} %, {} remaining\033[K",
                  std::string(static_cast<std::size_t>(done * width), '#'), width, 100 * done,
                  done > 0 ? duration(elapsed * (1 - done) / done) : "unknown time"));
}

void ProgressBar::clear() {
  if (is_shown_) put("\r\033[K");
  is_shown_ = false;
}

void remove_on_interrupt(const std::filesystem::path& path) {
  if (path.empty()) return;
  path.native().copy(unfinished_file.data(), unfinished_file.size() - 1);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ}) {
    // nohup has asked for a hang-up to be ignored.
    if (std::signal(signal, remove_and_die) == SIG_IGN && signal != SIGINT)
      static_cast<void>(std::signal(signal, SIG_IGN));
  }
}

}  // namespace skewdiff::cli
