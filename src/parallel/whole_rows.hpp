#pragma once

#include <functional>
#include <vector>

#include "parallel/domain.hpp"

namespace wigner {

/// Works on the rows that the fields have, over all of x. It must not communicate.
using WholeRowWork = std::function<void(const std::vector<const Field*>& sources, Field* target)>;

/// Lends whole k rows to an operator that couples all of x, and stores the rows that it writes in
/// `target`, which may be null or one of the sources. With one block the work gets the fields
/// themselves. With more, peers trade their parts a few rows at a time, so every cell crosses the
/// network. Rows that are not `wanted`, on which the peers must agree, may arrive as zeros.
/// Collective.
void with_whole_rows(const Domain& domain, const std::vector<const Field*>& sources, Field* target,
                     const WholeRowWork& work, const std::function<bool(Index k)>& wanted = {});

/// The memory that this takes on a rank with so many rows, in numbers of a field.
Index whole_rows_numbers(const Mesh& space, const Layout& layout, Index rows, int sources);

}  // namespace wigner
