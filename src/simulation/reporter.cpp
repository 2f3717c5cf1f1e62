#include "simulation/reporter.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <numeric>

#include "simulation/listener.hpp"

namespace wigner {
namespace {

/// mpirun gives its ranks a pseudo-terminal even in a batch job, so its own output decides.
bool writes_to_terminal() {
  if (isatty(STDOUT_FILENO) == 0) return false;
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr) return true;
  std::error_code error;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), error).string();
  std::error_code own_error;
  const std::string own = std::filesystem::read_symlink("/proc/self/fd/1", own_error).string();
  return (target.starts_with("/dev/pts/") || target.starts_with("/dev/tty")) && target != own;
}

/// A log that cannot be written is no reason to end a run.
void print(std::FILE* stream, const std::string& text) {
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

}  // namespace

Reporter::Reporter(const Communicator& ranks, bool quiet)
    : is_root_(ranks.is_root()), quiet_(quiet), on_terminal_(is_root_ && writes_to_terminal()) {}

void Reporter::clear_bar() {
  if (bar_is_shown_) print(stdout, "\r\033[K");
  bar_is_shown_ = false;
}

Listener* Reporter::listener() const { return is_root_ ? Listener::current() : nullptr; }

void Reporter::say(const std::string& text) {
  if (listener() != nullptr) return listener()->say(text);
  if (!is_root_ || quiet_) return;
  clear_bar();
  print(stdout, text + "\n");
}

void Reporter::warn(const std::string& text, const std::string& topic) {
  if (!topics_.insert(topic.empty() ? text : topic).second) return;
  warnings_.push_back(text);
  if (listener() != nullptr) return listener()->warn(text);
  if (!is_root_) return;
  clear_bar();
  print(stderr, "warning: " + text + "\n");
}

void Reporter::note_progress(Index done, Index total) {
  if (listener() != nullptr) listener()->show_progress(done, total);
}

void Reporter::show_progress(Index step, Index steps, double time) {
  if (listener() != nullptr) return note_progress(step, steps);
  if (!is_root_ || quiet_) return;
  const double now = clock_.elapsed();
  if (first_step_ < 0) {
    first_step_ = shown_step_ = step;
    first_seconds_ = shown_seconds_ = now;
  }
  const bool is_due =
      on_terminal_ ? now - shown_seconds_ > 0.1
                   : now - shown_seconds_ > 60 || 10 * step / steps > 10 * shown_step_ / steps;
  if (!is_due || step == first_step_) return;
  shown_step_ = step;
  shown_seconds_ = now;
  const double done = static_cast<double>(step) / static_cast<double>(steps);
  const double left = (now - first_seconds_) * static_cast<double>(steps - step) /
                      static_cast<double>(step - first_step_);
  const std::string line = fmt::format("{:3.0f}%  step {}/{}  t = {:g}  {} left", 100 * done, step,
                                       steps, time, format_duration(left));
  if (!on_terminal_) return say(line);
  constexpr int width = 24;
  const std::string filled(std::lround(done * width), '#');
  print(stdout, fmt::format("\r[{:-<{}}] {}\033[K", filled, width, line));
  bar_is_shown_ = true;
}

void Reporter::show_phases(const PhaseSeconds& seconds) {
  const double total = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  say(fmt::format("{:<12} {:>10} {:>7}", "phase", "seconds", "share"));
  for (std::size_t i = 0; i < seconds.size(); ++i) {
    if (seconds[i] == 0) continue;
    say(fmt::format("{:<12} {:>10.3f} {:>6.1f}%", phase_names[i], seconds[i],
                    100 * seconds[i] / total));
  }
}

std::string format_duration(double seconds) {
  if (seconds < 59.95) return fmt::format("{:.1f} s", seconds);
  const Index whole = std::llround(seconds);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string format_bytes(double bytes) {
  constexpr double mebibyte = 1 << 20;
  if (bytes < 1024 * mebibyte) return fmt::format("{:.1f} MiB", bytes / mebibyte);
  return fmt::format("{:.2f} GiB", bytes / 1024 / mebibyte);
}

}  // namespace wigner
