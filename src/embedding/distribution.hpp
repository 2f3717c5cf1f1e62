#pragma once

#include <memory>
#include <optional>

#include "core/region.hpp"
#include "parallel/communicator.hpp"
#include "parallel/field.hpp"
#include "wigner/simulation.hpp"

namespace wigner {

/// Lends a field of the solver's without a copy. If a borrower still holds it when the solver
/// needs it back, the borrower keeps the storage and the solver goes on with a copy. So what was
/// lent never changes and never dangles.
class FieldLoan {
 public:
  Distribution lend(const Field& field, const Region& block);
  /// Before the solver may write to the field.
  void recall();
  /// Before the solver ends.
  void give_away();

 private:
  Field* lent_ = nullptr;
  std::weak_ptr<std::optional<Field>> keepsake_;  ///< the borrowers share it; empty until recalled
};

/// All of w on every rank, from each one's part. Throws InputError if it does not fit. Collective.
Distribution gather(const Distribution& part, const Grid& grid, const Communicator& ranks);

}  // namespace wigner
