#include <algorithm>
#include <utility>

#include "physics/states/states.hpp"
#include "tables/interpolation.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

class WavefunctionState final : public InitialState {
 public:
  WavefunctionState(WaveFunction psi, const Axis& support)
      : psi_(std::move(psi)), support_(support) {
    for (const double x : support.coordinates()) norm_ += std::norm(psi_(x)) * support.spacing();
    if (!(norm_ > 0)) throw InputError("the wave function is zero everywhere");
  }

  /// The spectrum of w over k is the density matrix ρ(x, −η), up to the phase of the first k node.
  void fill(TileSweep& sweep, Field& w) const override {
    const std::vector<double> places = sweep.domain().block.coordinates(0);
    const Axis& k = sweep.domain().grid.k[0];
    const std::vector<Index>& modes = sweep.layout().modes_along(0);
    const double scale = 2 * pi / k.length() / norm_;
    sweep.run(w, &w, [&](Tile& tile, Index first_column, int /*thread*/) {
      for (Index row = 0; row < k.cells; ++row) {
        const double eta = k.frequency(modes[row]);
        const auto factor = std::polar(k.is_nyquist(modes[row]) ? 0 : scale, k.min * eta);
        const auto mode = [&](Index column) -> std::complex<double> {
          if (column >= w.columns()) return 0;
          const double x = places[column];
          return factor * value(x - eta / 2) * std::conj(value(x + eta / 2));
        };
        for (Index column = 0; column < tile_width; column += 2) {
          const auto pair = mode(first_column + column) +
                            std::complex<double>(0, 1) * mode(first_column + column + 1);
          tile.values[row * tile_width + column] = pair.real();
          tile.values[row * tile_width + column + 1] = pair.imag();
        }
      }
      sweep.fft().backward(tile);
    });
  }

  std::optional<Whereabouts> whereabouts(const Search& /*search*/) const override {
    const double dx = support_.spacing();
    double k_square = 0;
    double x_mean = 0;
    double x_square = 0;
    for (const double x : support_.coordinates()) {
      k_square += std::norm(value(std::min(x + dx, support_.max)) - value(x)) / (dx * norm_);
      x_mean += x * std::norm(value(x)) * dx / norm_;
      x_square += x * x * std::norm(value(x)) * dx / norm_;
    }
    const double width = 5 * std::sqrt(x_square - x_mean * x_mean);
    const double spread = 5 * std::sqrt(k_square);
    return Whereabouts{{{{x_mean - width, x_mean + width}}}, {{{-spread, spread}}}};
  }

  bool is_normalised() const override { return true; }
  double noise_floor() const override { return 1e-9; }

 private:
  std::complex<double> value(double x) const {
    return x < support_.min || x > support_.max ? 0 : psi_(x);
  }

  WaveFunction psi_;
  Axis support_;
  double norm_ = 0;
};

std::shared_ptr<const InitialState> read_wavefunction(const Reading& reading,
                                                      const Section& table) {
  if (reading.model.grid.dimension() != 1)
    table.fail("type", "a wave function from a table needs d = 1");
  const auto columns =
      reading.files.table(table, "file",
                          {{Quantity::length, Quantity::amplitude, Quantity::amplitude},
                           2,
                           reading.model.material.units});
  const std::vector<double>& x = columns[0];
  return table.blame("file", [&] {
    const Curve real(x, columns[1], Shape::smooth);
    const Curve imaginary(x, columns.size() > 2 ? columns[2] : std::vector<double>(x.size()),
                          Shape::smooth);
    const Axis support{x.front(), x.back(),
                       std::clamp<Index>(16 * std::ssize(x), 1 << 14, 1 << 22)};
    return wavefunction_state(
        [real, imaginary](double at) { return std::complex(real(at), imaginary(at)); }, support);
  });
}

}  // namespace

std::shared_ptr<const InitialState> wavefunction_state(WaveFunction psi, const Axis& support) {
  return std::make_shared<WavefunctionState>(std::move(psi), support);
}

StateKind wavefunction_kind() {
  return {"wavefunction",
          {{"initial.file", "a table of a wave function"},
           {"initial.columns", "the columns and units of that table, in place of its header"}},
          read_wavefunction};
}

}  // namespace wigner
