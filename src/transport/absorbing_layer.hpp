#pragma once

#include <array>
#include <vector>

#include "parallel/domain.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// Layers inside both faces of an axis where w decays at the rate strength · depth², the depth
/// running from 0 to 1. A decay that is local in x turns nothing back, whatever its wavelength.
struct AbsorberSettings {
  Point widths{};  ///< zero for an axis with no layers
  Point strengths{};

  bool absorbs(int axis) const { return widths[axis] > 0; }
  bool any() const { return absorbs(0) || absorbs(1) || absorbs(2); }
  /// Whether a layer lies at this place.
  bool covers(const Mesh& space, const Point& x) const;
  /// The decay rate of one face's layer, at a coordinate along its axis.
  double rate(const Mesh& space, int axis, int face, double place) const;
  /// Of all the layers together.
  double rate_at(const Mesh& space, const Point& x) const;
};

/// The strength at which one layer weakens what crosses it at this speed by e^−18.
double opaque_strength(double width, double speed);

class AbsorbingLayers {
 public:
  AbsorbingLayers(const Domain& domain, const AbsorberSettings& settings, double step);

  /// Applies one step's decay, and adds the mass that each face took to `escaped`. Collective.
  void absorb(Field& w, PerFace<double>& escaped) const;

 private:
  struct Layer {
    int axis;
    int face;
    Index first_column;
    /// The factors over one contiguous piece of a row. The piece recurs every `period` columns.
    std::vector<double> factors;
    Index period;
  };

  const Domain& domain_;
  std::vector<Layer> layers_;
};

}  // namespace wigner
