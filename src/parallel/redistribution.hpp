#pragma once

#include <span>
#include <vector>

#include "core/region.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

/// Copies a function of x from the regions that ranks hold, which cover the mesh once, to those
/// that they want. These may overlap, and may reach once round the ends of the mesh. Only ranks
/// whose regions meet talk to each other. Making and using it are collective.
class Redistribution {
 public:
  Redistribution(const Communicator& ranks, const Region& mesh, const Region& held,
                 const Region& wanted);

  void copy(std::span<const double> held, std::span<double> wanted);

 private:
  struct Message {
    int rank;
    std::vector<Region> parts;
    std::vector<double> values;
  };

  Communicator ranks_;  ///< a copy, so that no message meets one of the calling program
  Region held_;
  Region wanted_;
  std::vector<Message> outgoing_;
  std::vector<Message> incoming_;
};

/// One such copy.
std::vector<double> redistribute(const Communicator& ranks, const Region& mesh, const Region& held,
                                 std::span<const double> values, const Region& wanted);

}  // namespace wigner
