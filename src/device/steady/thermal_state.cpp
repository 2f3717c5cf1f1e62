#include "device/steady/thermal_state.hpp"

#include <algorithm>
#include <cmath>

#include "device/stationary/slope.hpp"
#include "wigner/errors.hpp"

extern "C" void dstemr_(const char* job, const char* range, const int* n, double* diagonal,
                        double* beside, const double* lowest, const double* highest,
                        const int* first, const int* last, int* found, double* values,
                        double* vectors, const int* pitch, const int* room, int* supports,
                        int* accurate, double* work, const int* work_size, int* indices,
                        const int* indices_size, int* info, std::size_t, std::size_t);

namespace wigner {
namespace {

struct Eigenstates {
  std::vector<double> energies;
  Matrix waves;  ///< a column for each
};

/// Those below `top`, of a chain with this potential and this hopping energy.
Eigenstates eigenstates(const std::vector<double>& potential, double hop, double top) {
  const int size = static_cast<int>(potential.size());
  const int work_size = 18 * size, indices_size = 10 * size, unused = 0;
  const double bottom = std::min(std::ranges::min(potential), top) - 1;
  std::vector<double> work(work_size);
  std::vector<int> supports(2 * potential.size()), indices(indices_size);
  Eigenstates states{std::vector<double>(size), Matrix(size, 1)};
  int found = 0;
  const auto solve = [&](int room) {
    std::vector<double> diagonal = potential, beside(size, -hop);
    for (double& value : diagonal) value += 2 * hop;
    int accurate = 0, info = 0;
    dstemr_("V", "V", &size, diagonal.data(), beside.data(), &bottom, &top, &unused, &unused,
            &found, states.energies.data(), states.waves.column(0), &size, &room, supports.data(),
            &accurate, work.data(), &work_size, indices.data(), &indices_size, &info, 1, 1);
    if (info != 0) throw RunError("the eigenstates of the device at zero bias were not found");
  };
  solve(-1);  // which only counts them
  states.waves = Matrix(size, std::llround(states.waves(0, 0)) + 1);
  solve(static_cast<int>(states.waves.columns()));
  states.energies.resize(found);
  return states;
}

}  // namespace

Matrix thermal_state(const StationaryProblem& problem, const ChannelRule& rule,
                     const std::function<double(double u)>& electrostatic, double fermi_level) {
  // The chain is of second order, and its error shows as a current at zero bias.
  constexpr Index refinement = 4;
  const Axis& k = problem.k;
  const double du = problem.x.spacing() / refinement;
  const auto margin = static_cast<Index>(0.6 * k.max_frequency() / du) + 2;
  const double hop = problem.gas.material().kinetic_energy({1 / du, 0, 0});
  EtaTransform<double> transform(k.nodes());
  Matrix w(problem.rows(), problem.x.nodes());

  for (Index channel = 0; channel < std::ssize(problem.channels); ++channel) {
    std::vector<double> potential;
    for (Index i = -margin; i <= problem.x.cells * refinement + margin; ++i) {
      const double u = problem.x.min + static_cast<double>(i) * du;
      potential.push_back(problem.channels[channel].band(u) + electrostatic(u));
    }
    const double top = std::max({fermi_level, potential.front(), potential.back()}) +
                       14 * problem.gas.thermal_energy();
    const Eigenstates states = eigenstates(potential, hop, top);

    // ρ(u + η/2, u − η/2), with a column for each η.
    Matrix coherence(problem.x.nodes(), k.nodes() / 2);
    for (Index n = 0; n < std::ssize(states.energies); ++n) {
      const double filled = rule.supply(channel, 0, fermi_level - states.energies[n]);
      for (Index j = 0; j < coherence.columns(); ++j) {
        const double reach = k.frequency(j) / 2 / du;
        const auto whole = static_cast<Index>(reach);
        const double part = reach - static_cast<double>(whole);
        const double* psi = states.waves.column(n) + margin;
        for (Index node = 0; node < coherence.rows(); ++node, psi += refinement) {
          coherence(node, j) += filled * ((1 - part) * psi[whole] + part * psi[whole + 1]) *
                                ((1 - part) * psi[-whole] + part * psi[-whole - 1]);
        }
      }
    }
    for (Index node = 0; node < coherence.rows(); ++node) {
      for (Index j = 0; j < coherence.columns(); ++j) {
        transform.spectrum()[j] = coherence(node, j) * std::polar(1.0, k.min * k.frequency(j));
      }
      transform.spectrum()[coherence.columns()] = 0;
      transform.backward();
      std::copy_n(transform.column(), k.nodes(), w.column(node) + channel * k.nodes());
    }
  }
  return w;
}

}  // namespace wigner
