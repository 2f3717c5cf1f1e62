#pragma once

#include <functional>
#include <optional>
#include <string>

#include "parallel/communicator.hpp"
#include "parallel/field.hpp"
#include "physics/model/whereabouts.hpp"

namespace wigner {

class TileSweep;
struct Model;

class InitialState {
 public:
  virtual ~InitialState() = default;

  using Say = std::function<void(const std::string& line)>;
  /// Finds what follows from the whole model, unless it has already. It comes before `fill`, and
  /// throws InputError if there is no such state. Collective.
  virtual void prepare(const Model& /*model*/, const Communicator& /*ranks*/,
                       const Say& /*say*/) const {}

  /// Fills this rank's rows. Collective, also in failure.
  virtual void fill(TileSweep& sweep, Field& w) const = 0;

  /// Whether w is a function of x times a function of k.
  virtual bool is_product() const { return false; }
  /// Whether its mass is 1 on a grid that holds all of it.
  virtual bool is_normalised() const { return false; }
  /// The mass that the grid would give it, if that is quick to find without a field.
  virtual std::optional<double> mass_on(const Grid& /*grid*/) const { return std::nullopt; }
  /// Of a file's contents that the deck's fingerprint leaves out. Collective.
  virtual std::optional<double> checksum(const Grid& /*grid*/,
                                         const Communicator& /*ranks*/) const {
    return std::nullopt;
  }
  /// Where it lies, if it can tell with no grid.
  virtual std::optional<Whereabouts> whereabouts(const Search& /*search*/) const {
    return std::nullopt;
  }
  /// Below this fraction of the peak density, w is rounding noise or has underflowed.
  virtual double noise_floor() const { return 1e-250; }
};

}  // namespace wigner
