#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

#include "physics/states/states.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Complex = std::complex<double>;

/// The Gaussian integrals over ψ_a and ψ_b* along one axis.
class PacketPair {
 public:
  PacketPair(const Packet& a, const Packet& b, int axis)
      : alpha_(1 / (4 * a.width[axis] * a.width[axis])),
        beta_(1 / (4 * b.width[axis] * b.width[axis])),
        center_a_(a.center[axis]),
        center_b_(b.center[axis]),
        mean_k_((a.wavevector[axis] + b.wavevector[axis]) / 2),
        beat_(a.wavevector[axis] - b.wavevector[axis]),
        norm_(1 / std::sqrt(2 * a.width[axis] * b.width[axis] * (alpha_ + beta_))) {}

  /// ∫ ψ_a(x + η/2) ψ_b*(x − η/2) e^(−ikη) dη
  Complex wigner(double x, double k) const {
    const double u = x - center_a_;
    const double v = x - center_b_;
    const Complex linear(beta_ * v - alpha_ * u, mean_k_ - k);
    const Complex constant(-alpha_ * u * u - beta_ * v * v, beat_ * x);
    return 2 * norm_ * std::exp(constant + linear * linear / (alpha_ + beta_));
  }

  Complex sum_over(const Axis& x, const Axis& k) const {
    Complex sum = 0;
    for (Index i = 0; i < x.nodes(); ++i) {
      for (Index j = 0; j < k.nodes(); ++j) sum += wigner(x.node(i), k.node(j));
    }
    return sum;
  }

  /// ∫ ψ_a ψ_b* dx
  Complex overlap() const {
    const double gap = center_b_ - center_a_;
    const Complex linear(beta_ * gap, beat_ / 2);
    const Complex constant(-beta_ * gap * gap, beat_ * center_a_);
    return norm_ * std::exp(constant + linear * linear / (alpha_ + beta_));
  }

 private:
  double alpha_;
  double beta_;
  double center_a_;
  double center_b_;
  double mean_k_;
  double beat_;
  double norm_;
};

/// One entry of the density matrix: w gets the real part of coefficient · W[ψ_a, ψ_b].
struct Entry {
  Packet a;
  Packet b;
  Complex coefficient;
};

class PacketState final : public InitialState {
 public:
  PacketState(std::vector<Entry> entries, int dimension, const Point& magnetic)
      : entries_(std::move(entries)), magnetic_(magnetic) {
    // They interfere in one gauge, the symmetric one about the origin.
    for (Entry& entry : entries_) {
      for (Packet* packet : {&entry.a, &entry.b})
        packet->wavevector = canonical(packet->center, packet->wavevector);
    }
    double trace = 0;
    double scale = 0;
    for (const auto& [a, b, coefficient] : entries_) {
      Complex product = coefficient;
      for (int axis = 0; axis < dimension; ++axis) product *= PacketPair(a, b, axis).overlap();
      trace += product.real();
      scale += std::abs(coefficient);
    }
    if (!(trace > 1e-10 * scale)) {
      throw InputError("the packets add up to nothing; change a weight or a phase");
    }
    for (Entry& entry : entries_) entry.coefficient /= trace;
  }

  void fill(TileSweep& sweep, Field& w) const override {
    const Domain& domain = sweep.domain();
    parallel_for(w.rows(), [&](Index k, int /*thread*/) {
      w.write_row(k, [&](std::span<double> row) {
        std::ranges::fill(row, 0.0);
        for (const Entry& entry : entries_) {
          if (has_field()) {
            add_in_field(entry, domain.block, domain.grid.k.point(k), row.data());
          } else {
            add(entry, domain.block, domain.grid.k.point(k), row.data());
          }
        }
      });
    });
  }

  bool is_product() const override { return entries_.size() == 1 && !has_field(); }
  bool is_normalised() const override { return true; }

  std::optional<Whereabouts> whereabouts(const Search& search) const override {
    constexpr double deviations = 4;
    std::optional<Whereabouts> all;
    for (const Entry& entry : entries_) {
      Whereabouts box;
      const Point turn = cross(magnetic_, entry.a.center);
      for (int axis = 0; axis < search.dimension; ++axis) {
        const double width = deviations * entry.a.width[axis];
        const double spread = deviations / (2 * entry.a.width[axis]);
        const double k = entry.a.wavevector[axis] + turn[axis] / 2;
        box.x[axis] = {entry.a.center[axis] - width, entry.a.center[axis] + width};
        box.k[axis] = {k - spread, k + spread};
      }
      all = all ? all->joined(box) : box;
    }
    return all;
  }

  std::optional<double> mass_on(const Grid& grid) const override {
    if (has_field()) return std::nullopt;
    constexpr Index quick = 1 << 22;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      if (grid.x[axis].nodes() * grid.k[axis].nodes() > quick / std::ssize(entries_))
        return std::nullopt;
    }
    double mass = 0;
    for (const auto& [a, b, coefficient] : entries_) {
      Complex product = coefficient;
      for (int axis = 0; axis < grid.dimension(); ++axis)
        product *= PacketPair(a, b, axis).sum_over(grid.x[axis], grid.k[axis]);
      mass += product.real();
    }
    return mass * grid.x.cell_volume() * grid.k_weight();
  }

 private:
  bool has_field() const { return magnetic_ != Point{}; }

  Point canonical(const Point& x, const Point& k) const {
    const Point twist = cross(magnetic_, x);
    return {k[0] - twist[0] / 2, k[1] - twist[1] / 2, k[2] - twist[2] / 2};
  }

  void add_in_field(const Entry& entry, const Block& space, const Point& k, double* row) const {
    std::vector<PacketPair> pairs;
    pairs.reserve(space.dimension());
    for (int axis = 0; axis < space.dimension(); ++axis) pairs.emplace_back(entry.a, entry.b, axis);
    for (Index column = 0; column < space.size(); ++column) {
      const Point x = space.point(column);
      const Point wavevector = canonical(x, k);
      Complex product = entry.coefficient;
      for (int axis = 0; axis < space.dimension(); ++axis)
        product *= pairs[axis].wigner(x[axis], wavevector[axis]);
      row[column] += product.real();
    }
  }

  static void add(const Entry& entry, const Block& block, const Point& k, double* row) {
    // Missing axes come first, so that the inner loop is a long one.
    std::array<std::vector<Complex>, max_dimension> factors{{{1.0}, {1.0}, {1.0}}};
    for (int axis = 0; axis < block.dimension(); ++axis) {
      const PacketPair pair(entry.a, entry.b, axis);
      auto& line = factors[max_dimension - block.dimension() + axis];
      line.clear();
      for (const double x : block.coordinates(axis)) line.push_back(pair.wigner(x, k[axis]));
    }
    for (const Complex first : factors[0]) {
      for (const Complex second : factors[1]) {
        const Complex outer = entry.coefficient * first * second;
        for (const Complex third : factors[2]) {
          *row++ += outer.real() * third.real() - outer.imag() * third.imag();
        }
      }
    }
  }

  std::vector<Entry> entries_;
  Point magnetic_;
};

Packet read_packet(const Section& table, int dimension) {
  Packet packet{table.per_axis("center", dimension), table.per_axis("width", dimension, true),
                table.per_axis("wavevector", dimension)};
  for (const std::string& entry : table.entries("width")) table.positive(entry);
  return packet;
}

std::shared_ptr<const InitialState> read_packets(const Section& table, const Model& model,
                                                 bool coherent) {
  const int dimension = model.grid.dimension();
  constexpr std::size_t max_packets = 100;
  std::vector<Packet> packets;
  for (const Section& entry : table.sections("packets")) {
    Packet& packet = packets.emplace_back(read_packet(entry, dimension));
    packet.weight = coherent ? entry.number("weight", 1) : entry.non_negative("weight", 1);
    if (coherent) packet.phase = entry.number("phase", 0);
  }
  if (packets.empty() || packets.size() > max_packets) {
    table.fail("packets", fmt::format("give 1 to {} [[initial.packets]] tables", max_packets));
  }
  return table.blame("packets", [&] {
    return (coherent ? superposition : mixture)(packets, dimension, model.material.magnetic);
  });
}

Keys packet_list_keys() {
  return {{"initial.packets.center", "of one packet in a superposition or mixture"},
          {"initial.packets.width", "the standard deviation of its density"},
          {"initial.packets.wavevector", "its mean k"},
          {"initial.packets.weight", "an amplitude in a superposition, a probability in a mixture"},
          {"initial.packets.phase", "in a superposition"}};
}

}  // namespace

std::shared_ptr<const InitialState> superposition(const std::vector<Packet>& packets, int dimension,
                                                  const Point& magnetic) {
  std::vector<Entry> entries;
  for (auto a = packets.begin(); a != packets.end(); ++a) {
    for (auto b = a; b != packets.end(); ++b) {
      const double size = (a == b ? 1 : 2) * a->weight * b->weight;
      entries.push_back({*a, *b, size * std::polar(1.0, a->phase - b->phase)});
    }
  }
  return std::make_shared<PacketState>(std::move(entries), dimension, magnetic);
}

std::shared_ptr<const InitialState> mixture(const std::vector<Packet>& packets, int dimension,
                                            const Point& magnetic) {
  std::vector<Entry> entries;
  entries.reserve(packets.size());
  for (const Packet& packet : packets) entries.push_back({packet, packet, packet.weight});
  return std::make_shared<PacketState>(std::move(entries), dimension, magnetic);
}

StateKind packet_kind() {
  return {"packet",
          {{"initial.center", "of a packet"},
           {"initial.width", "the standard deviation of a packet's density"},
           {"initial.wavevector", "of a packet"}},
          [](const Reading& reading, const Section& table) {
            const int dimension = reading.model.grid.dimension();
            return mixture({read_packet(table, dimension)}, dimension,
                           reading.model.material.magnetic);
          }};
}

StateKind superposition_kind() {
  return {"superposition", packet_list_keys(), [](const Reading& reading, const Section& table) {
            return read_packets(table, reading.model, true);
          }};
}

StateKind mixture_kind() {
  return {"mixture", packet_list_keys(), [](const Reading& reading, const Section& table) {
            return read_packets(table, reading.model, false);
          }};
}

}  // namespace wigner
