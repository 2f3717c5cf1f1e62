#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "io/checksum.hpp"
#include "io/field_file.hpp"
#include "io/snapshot.hpp"
#include "kernels/filters.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

class SnapshotState final : public InitialState {
 public:
  explicit SnapshotState(std::filesystem::path path) : path_(std::move(path)) {}

  void fill(TileSweep& sweep, Field& w) const override {
    sweep.domain().communicator.agree([&] {
      read_field(Hdf5File::read(path_), "w", sweep.domain(), w);
      for (Index k = w.rows().begin; k < w.rows().end; ++k) {
        const auto peak_of = [&](const auto* row) {
          return kernels::largest_magnitude(row, w.columns());
        };
        if (std::isnan(w.visit_row(k, peak_of))) {
          throw InputError(path_.string() +
                           ": /w holds a NaN or an infinity; use another snapshot");
        }
      }
    });
  }

  /// The sum of the rows' CRCs, each seeded with its number.
  std::optional<double> checksum(const Grid& grid, const Communicator& ranks) const override {
    double sum = 0;
    ranks.agree([&] {
      const Hdf5File file = Hdf5File::read(path_);
      Box box{Extents(2 * static_cast<std::size_t>(grid.dimension())), extents_of(grid)};
      std::fill_n(box.count.begin(), grid.dimension(), 1);
      std::vector<double> row(grid.x.size());
      for (Index k = ranks.rank(); k < grid.k.size(); k += ranks.size()) {
        std::copy_n(grid.k.unflatten(k).begin(), grid.dimension(), box.start.begin());
        file.read_box("w", box, row.data());
        sum += wigner::checksum(row, static_cast<std::uint32_t>(k)) >> 2;
      }
    });
    return ranks.sum(sum);
  }

  double noise_floor() const override { return 1e-9; }

 private:
  std::filesystem::path path_;
};

void require_same_axis(const Hdf5File& file, std::string_view name, const Axis& axis) {
  const std::vector<double> found = file.values(std::string(name));
  const auto differs = [&](double a, double b) {
    return !(std::abs(a - b) <= 1e-6 * axis.spacing());
  };
  if (std::ssize(found) != axis.nodes() || differs(found.front(), axis.min) ||
      differs(found.back(), axis.node(axis.nodes() - 1))) {
    throw InputError(fmt::format(
        "the snapshot has {} nodes along {} from {:g} to {:g}; give grid.{} and its boundary as in "
        "the run that wrote it",
        found.size(), name, found.empty() ? 0 : found.front(), found.empty() ? 0 : found.back(),
        name));
  }
}

}  // namespace

std::shared_ptr<const InitialState> snapshot_state(const std::filesystem::path& path,
                                                   const Grid& grid, const Communicator& ranks) {
  ranks.on_root([&] {
    try {
      const Hdf5File file = Hdf5File::read(path);
      require_known_format(file, path);
      if (!file.has_dataset("w") || file.shape("w").size() != extents_of(grid).size()) {
        throw InputError(
            fmt::format("{} holds no whole w in {} space dimensions; name a full snapshot",
                        path.string(), grid.dimension()));
      }
      for (int axis = 0; axis < grid.dimension(); ++axis) {
        require_same_axis(file, space_names[axis], grid.x[axis]);
        require_same_axis(file, wave_names[axis], grid.k[axis]);
      }
    } catch (const RunError& error) {
      throw InputError(fmt::format("cannot read the snapshot {}", error.what()));
    }
  });
  return std::make_shared<SnapshotState>(path);
}

}  // namespace wigner
