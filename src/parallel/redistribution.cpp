#include "parallel/redistribution.hpp"

#include <array>

namespace wigner {
namespace {

/// Calls visit(part, shift) for each part of `held` that lies in `wanted` once it is so shifted.
template <class Visit>
void for_each_overlap(const Region& mesh, const Region& held, const Region& wanted,
                      const Visit& visit) {
  if (held.size() == 0 || wanted.size() == 0) return;
  const Region turns{{{{-1, 2}, {-1, 2}, {-1, 2}}}};
  for (Index i = 0; i < turns.size(); ++i) {
    MultiIndex shift = turns.node(i);
    for (int axis = 0; axis < max_dimension; ++axis) shift[axis] *= mesh.along[axis].size();
    const Region part = held.moved(shift).overlap(wanted);
    if (part.size() > 0) visit(part.moved({-shift[0], -shift[1], -shift[2]}), shift);
  }
}

}  // namespace

Redistribution::Redistribution(const Communicator& ranks, const Region& mesh, const Region& held,
                               const Region& wanted)
    : ranks_(ranks.split(0)), held_(held), wanted_(wanted) {
  const std::array own{held, wanted};
  std::vector<std::array<Region, 2>> all(ranks.size());
  MPI_Allgather(own.data(), sizeof(own), MPI_BYTE, all.data(), sizeof(own), MPI_BYTE,
                ranks.handle());
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const auto add = [&](std::vector<Message>& messages, const Region& part) {
      if (messages.empty() || messages.back().rank != rank) messages.push_back({rank});
      messages.back().parts.push_back(part);
      messages.back().values.resize(messages.back().values.size() + part.size());
    };
    for_each_overlap(mesh, held, all[rank][1],
                     [&](const Region& part, const MultiIndex&) { add(outgoing_, part); });
    for_each_overlap(mesh, all[rank][0], wanted, [&](const Region& part, const MultiIndex& shift) {
      add(incoming_, part.moved(shift));
    });
  }
}

void Redistribution::copy(std::span<const double> held, std::span<double> wanted) {
  std::vector<MPI_Request> requests;
  requests.reserve(incoming_.size() + outgoing_.size());
  for (Message& message : incoming_) {
    MPI_Irecv(message.values.data(), static_cast<int>(message.values.size()), MPI_DOUBLE,
              message.rank, 0, ranks_.handle(), &requests.emplace_back());
  }
  for (Message& message : outgoing_) {
    double* out = message.values.data();
    for (const Region& part : message.parts) out = pack(held.data(), held_, part, out);
    MPI_Isend(message.values.data(), static_cast<int>(message.values.size()), MPI_DOUBLE,
              message.rank, 0, ranks_.handle(), &requests.emplace_back());
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  for (const Message& message : incoming_) {
    const double* in = message.values.data();
    for (const Region& part : message.parts) in = unpack(in, wanted_, part, wanted.data());
  }
}

std::vector<double> redistribute(const Communicator& ranks, const Region& mesh, const Region& held,
                                 std::span<const double> values, const Region& wanted) {
  std::vector<double> result(wanted.size());
  Redistribution(ranks, mesh, held, wanted).copy(values, result);
  return result;
}

}  // namespace wigner
