#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <climits>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace skewdiff::cli {
namespace {

// Handlers of signals and of exit() can reach nothing but static storage.
int guarded_status = 0;
std::array<char, PATH_MAX> unfinished_file{};

extern "C" void remove_and_die(int signal) {
  unlink(unfinished_file.data());
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

void put(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

extern "C" void remove_and_exit() {
  if (guarded_status == 0) return;
  unlink(unfinished_file.data());
  put("skewdiff: the run was ended early; if threads could not be started, give fewer --threads\n");
  std::_Exit(guarded_status);
}

std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.3g} h", seconds / 3600);
}

}  // namespace

bool input_is_terminal() { return isatty(STDIN_FILENO) == 1; }

void print_message(std::string_view message) { put(fmt::format("skewdiff: {}\n", message)); }

ProgressBar::ProgressBar() : is_wanted_(isatty(STDERR_FILENO) == 1) {}

void ProgressBar::show(double done) {
  if (!is_wanted_) return;
  if (!std::isnan(done) || !thread_.joinable()) done_ = done;
  if (!thread_.joinable()) thread_ = std::thread([this] { draw_until_stopped(); });
}

void ProgressBar::draw_until_stopped() {
  using Steady = std::chrono::steady_clock;
  const Steady::time_point start = Steady::now();
  std::unique_lock lock(mutex_);
  while (!stopped_.wait_for(lock, std::chrono::milliseconds(250), [&] { return !is_wanted_; })) {
    const double elapsed = std::chrono::duration<double>(Steady::now() - start).count();
    const double done = done_;
    constexpr std::size_t width = 30;
    if (!std::isnan(done)) {
      put(fmt::format("\r[{:<{}}] {:3.0f} %, {} remaining\033[K",
                      std::string(static_cast<std::size_t>(done * width), '#'), width, 100 * done,
                      done > 0 ? duration(elapsed * (1 - done) / done) : "unknown time"));
    } else if (elapsed > 2) {
      put(fmt::format("\rworking, {} so far\033[K", duration(elapsed)));
    } else {
      continue;
    }
    is_shown_ = true;
  }
}

void ProgressBar::clear() {
  const std::lock_guard lock(mutex_);
  if (is_shown_) put("\r\033[K");
  is_shown_ = false;
}

void ProgressBar::stop() {
  {
    const std::lock_guard lock(mutex_);
    is_wanted_ = false;
  }
  stopped_.notify_all();
  if (thread_.joinable()) thread_.join();
  clear();
}

ExitGuard::ExitGuard(int status) {
  guarded_status = status;
  static_cast<void>(std::atexit(remove_and_exit));
}

ExitGuard::~ExitGuard() { guarded_status = 0; }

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
