#pragma once

#include <string>

#include "core/grid.hpp"

namespace wigner {

/// Takes the place of the terminal and of signals while it lives, for a host such as Python. Only
/// the root tells it anything, whether quiet or not, and every rank asks it. It must not throw.
class Listener {
 public:
  Listener() { current_ = this; }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  virtual ~Listener() { current_ = outer_; }

  /// Null in the program.
  static Listener* current() { return current_; }

  virtual void say(const std::string& text) = 0;
  virtual void warn(const std::string& text) = 0;
  /// At every step or bias.
  virtual void show_progress(Index done, Index total) = 0;
  virtual bool wants_stop() = 0;

 private:
  static inline Listener* current_ = nullptr;
  Listener* outer_ = current_;
};

}  // namespace wigner
