#pragma once

#include <string>
#include <vector>

#include "deck/deck.hpp"
#include "io/output_settings.hpp"
#include "physics/model/reading.hpp"
#include "stepping/problem.hpp"
#include "stepping/schemes.hpp"
#include "tables/table.hpp"

// From the tables of a deck to plain settings. None allocates a field. Those that may open a file
// are collective.
namespace wigner {

/// The keys of a problem and of its output.
Keys run_keys();
Keys grid_keys();
Keys boundary_keys();
Keys output_keys();

Problem read_problem(const Deck& deck, Warnings& warnings);
OutputSettings read_output(const Deck& deck, const Grid& grid);

/// Zero if the deck asks for no accuracy.
double read_tolerance(const Deck& deck);

// The parts of a problem. Each may rely on those above it being in the problem already.

/// Sets the grid, and the boundaries of the transport.
void read_grid(const Deck& deck, Problem& problem);
void read_time(const Deck& deck, Problem& problem, Warnings& warnings);
/// Refuses a step that carries the fastest k further than the shifts can.
void check_flight(const Deck& deck, const Problem& problem);
void read_inflow(const Deck& deck, Problem& problem);
void read_absorbers(const Deck& deck, Problem& problem, Warnings& warnings);

/// The columns of the table that a key names.
std::vector<std::vector<double>> read_table_file(const Section& section, const std::string& key,
                                                 const TableSpec& spec);
/// A function of x from the table or the HDF5 array that a key names.
SpaceFunction read_profile_file(const Section& section, const std::string& key, Quantity quantity,
                                const Model& model);
std::shared_ptr<const InitialState> read_snapshot_file(const Section& section,
                                                       const std::string& key, const Grid& grid);

}  // namespace wigner
