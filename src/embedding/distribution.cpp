#include "embedding/distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "parallel/memory.hpp"
#include "simulation/reporter.hpp"

namespace wigner {
namespace {

struct Storage {
  void* start;
  bool is_single;
  Index row_stride;
  Index bytes;
};

/// All that this module knows of how a field is kept.
Storage storage_of(Field& field) {
  return {field.words(field.rows().begin), field.precision() == Precision::single, field.pitch(),
          field.rows().size() * field.word_pitch() * 8};
}

Field copy_of(Field& field) {
  Field copy(field.rows(), field.columns(), field.precision());
  const Storage from = storage_of(field);
  std::copy_n(static_cast<const char*>(from.start), from.bytes,
              static_cast<char*>(storage_of(copy).start));
  return copy;
}

template <class Value>
std::shared_ptr<const void> shared_values(std::vector<Value> values) {
  const auto owner = std::make_shared<std::vector<Value>>(std::move(values));
  return {owner, owner->data()};
}

void require_room(const Grid& grid, const Communicator& ranks) {
  const double bytes = 8 * static_cast<double>(grid.cells());
  const int copies = ranks.ranks_on_node();
  ranks.agree([&] {
    if (copies * (bytes + peak_memory_bytes()) < node_memory_bytes()) return;
    throw InputError(
        fmt::format("the whole of w takes {} on each rank, which its node cannot spare; use "
                    "local_w, or write a snapshot",
                    format_bytes(bytes)));
  });
}

}  // namespace

Distribution FieldLoan::lend(const Field& field, const Region& block) {
  if (&field != lent_) recall();
  // The steppers own their fields, and keep no pointers into them.
  lent_ = const_cast<Field*>(&field);
  std::shared_ptr<std::optional<Field>> keepsake = keepsake_.lock();
  if (!keepsake) keepsake_ = keepsake = std::make_shared<std::optional<Field>>();
  const Storage storage = storage_of(*lent_);
  Distribution part{.values = {keepsake, storage.start},
                    .is_single = storage.is_single,
                    .first_row = field.rows().begin,
                    .rows = field.rows().size(),
                    .row_stride = storage.row_stride};
  for (int axis = 0; axis < max_dimension; ++axis) {
    part.first_node[axis] = block.along[axis].begin;
    part.nodes[axis] = block.along[axis].size();
  }
  return part;
}

void FieldLoan::recall() {
  if (const auto keepsake = keepsake_.lock()) *keepsake = std::exchange(*lent_, copy_of(*lent_));
  keepsake_.reset();
}

void FieldLoan::give_away() {
  if (const auto keepsake = keepsake_.lock()) *keepsake = std::move(*lent_);
  keepsake_.reset();
}

Distribution gather(const Distribution& part, const Grid& grid, const Communicator& ranks) {
  if (ranks.size() == 1) return part;
  require_room(grid, ranks);
  const Region space = Region::all_of(grid.x);
  Distribution whole{
      .is_single = part.is_single, .rows = grid.k.size(), .row_stride = space.size()};
  Region block;
  for (int axis = 0; axis < max_dimension; ++axis) {
    block.along[axis] = {part.first_node[axis], part.first_node[axis] + part.nodes[axis]};
    whole.nodes[axis] = space.along[axis].size();
  }
  std::vector<double> values;
  ranks.agree([&] { values.resize(grid.cells()); });
  std::vector<double> line(block.size());
  for (Index row = 0; row < part.rows; ++row) {
    for (Index column = 0; column < block.size(); ++column) line[column] = part(row, column);
    unpack(line.data(), space, block, &values[(part.first_row + row) * space.size()]);
  }
  ranks.sum(values);
  whole.values = part.is_single ? shared_values(std::vector<float>(values.begin(), values.end()))
                                : shared_values(std::move(values));
  return whole;
}

}  // namespace wigner
