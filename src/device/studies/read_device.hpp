#pragma once

#include <string>
#include <vector>

#include "device/steady/device.hpp"
#include "reading/readers.hpp"

namespace wigner {

/// All of a device deck but for its bias and its output. The grid is to serve these biases.
/// Throws InputError if that grid does not fit in memory. Collective.
Device read_device(const Deck& deck, const std::vector<double>& biases,
                   const std::vector<std::string>& petsc_options, Warnings& warnings);

/// A list, a range { from, to, step } or one number, in V.
std::vector<double> read_biases(const Section& table, const std::string& key);

}  // namespace wigner
