#include <fmt/format.h>

#include <algorithm>

#include "io/snapshot.hpp"
#include "reading/readers.hpp"
#include "tables/interpolation.hpp"

namespace wigner {
namespace {

Packet read_packet(const Section& table, int dimension) {
  Packet packet{table.per_axis("center", dimension), table.per_axis("width", dimension, true),
                table.per_axis("wavevector", dimension)};
  for (const std::string& entry : table.entries("width")) table.positive(entry);
  return packet;
}

std::shared_ptr<const InitialState> read_packets(const Section& table, int dimension,
                                                 bool coherent) {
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
  return table.blame("packets",
                     [&] { return (coherent ? superposition : mixture)(packets, dimension); });
}

std::shared_ptr<const InitialState> read_wavefunction(const Section& table,
                                                      const Problem& problem) {
  if (problem.grid.dimension() != 1) table.fail("type", "a wave function from a table needs d = 1");
  const auto columns =
      read_table_file(table, "file",
                      {{Quantity::length, Quantity::amplitude, Quantity::amplitude},
                       2,
                       problem.material.units.scaled});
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

void read_initial(const Deck& deck, Problem& problem) {
  const Section table = deck.section("initial");
  const int dimension = problem.grid.dimension();
  const std::vector<std::string> types{"packet",  "expression", "superposition",
                                       "mixture", "snapshot",   "wavefunction"};
  const std::string& type = types[table.choice("type", types)];
  if (type == "packet") {
    problem.initial = mixture({read_packet(table, dimension)}, dimension);
  } else if (type == "expression") {
    problem.initial = function_state(table.phase_function("w", dimension));
  } else if (type == "snapshot") {
    const std::filesystem::path path = table.file("file");
    table.identify("file", path.filename().string());
    problem.initial =
        table.blame("file", [&] { return snapshot_state(path, problem.grid, table.ranks()); });
  } else if (type == "wavefunction") {
    problem.initial = read_wavefunction(table, problem);
  } else {
    problem.initial = read_packets(table, dimension, type == "superposition");
  }
}

}  // namespace wigner
