#pragma once

#include <string>
#include <vector>

#include "deck/deck.hpp"
#include "io/output_settings.hpp"
#include "physics/barrier.hpp"
#include "stepping/problem.hpp"
#include "tables/table.hpp"

// From the tables of a deck to plain settings. None allocates a field. Those that may open a file
// are collective.
namespace wigner {

/// The keys of a problem and of its output.
Keys run_keys();
Keys output_keys();

Problem read_problem(const Deck& deck, Warnings& warnings);
OutputSettings read_output(const Deck& deck, const Grid& grid);

// The parts of a problem. Each may rely on those above it being in the problem already.

/// Sets the grid, and the boundaries of the transport.
void read_grid(const Deck& deck, Problem& problem);
/// Sets the material, and the velocity of the transport.
void read_physics(const Deck& deck, Problem& problem);
void read_time(const Deck& deck, Problem& problem, Warnings& warnings);
/// Sets the method, and the shift of the transport.
void read_method(const Deck& deck, Problem& problem);
/// Refuses a step that carries the fastest k further than the shifts can.
void check_flight(const Deck& deck, const Problem& problem);
void read_inflow(const Deck& deck, Problem& problem);
/// Sets the absorbing layers and the coherence absorber.
void read_absorbers(const Deck& deck, Problem& problem, Warnings& warnings);
void read_initial(const Deck& deck, Problem& problem);
void read_potential(const Deck& deck, Problem& problem);
void read_collisions(const Deck& deck, Problem& problem);
void read_poisson(const Deck& deck, Problem& problem, Warnings& warnings);
/// Refuses a method that cannot keep its order on this problem.
void check_method(const Deck& deck, const Problem& problem);

// Shared by the readers.

/// Fails, saying what needs it, if the deck gives no temperature.
void require_temperature(const Deck& deck, const std::string& user);
/// [from, to]
Interval read_interval(const Section& section, const std::string& key);

/// The columns of the table that a key names.
std::vector<std::vector<double>> read_table_file(const Section& section, const std::string& key,
                                                 const TableSpec& spec);
/// A function of x from the table or the HDF5 array that a key names.
SpaceFunction read_profile_file(const Section& section, const std::string& key, Quantity quantity,
                                const Problem& problem);

}  // namespace wigner
