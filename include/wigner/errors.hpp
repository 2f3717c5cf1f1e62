#pragma once

#include <stdexcept>

namespace wigner {

/// The user's input is at fault. The message names the place and the cure. Exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The run cannot go on: a NaN, an unconverged solve, a full disk. Exit status 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace wigner
