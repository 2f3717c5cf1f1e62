#pragma once

#include "parallel/domain.hpp"

namespace wigner {

/// The sum of the whole rows' CRCs, each seeded with its row number. Being exact in a double, it is
/// the same in any layout and on any number of ranks. NaN if any value is not finite. Collective.
double field_checksum(const Domain& domain, const Field& field);

}  // namespace wigner
