#include "io/field_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/version.hpp"
#include "io/files.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// A failed write inside HDF5 or MPI-IO may hang or go unreported, so a full disk is found first.
void lay_out(const Domain& domain, const std::filesystem::path& path,
             const FileContents& contents) {
  constexpr Index metadata_bytes = 1 << 16;
  PosixFile(path, O_WRONLY | O_CREAT)
      .reserve(bytes_of(contents.precision) * domain.grid.cells() * std::ssize(contents.fields) +
               contents.described_bytes + metadata_bytes);
  Hdf5File file = Hdf5File::create(path);
  file.set("/", "format_version", format_version);
  file.set("/", "wigner_version", version());
  for (const NamedField& field : contents.fields) {
    file.add_dataset(field.name, extents_of(domain.grid), contents.precision);
  }
  contents.describe(file);
  file.close();
  PosixFile(path, O_WRONLY).reserve(static_cast<Index>(std::filesystem::file_size(path)));
}

template <class Real>
void write_rows(Hdf5File& file, const Domain& domain, const NamedField& named) {
  std::vector<RowPiece> pieces = cut_into_pieces(domain.grid.k, domain.rows, domain.block);
  // Every rank takes part in every round, with nothing to write if need be.
  pieces.resize(
      static_cast<std::size_t>(domain.communicator.max(static_cast<double>(pieces.size()))));
  const Index columns = named.field->columns();
  std::vector<Real> staging(1);
  for (const RowPiece& piece : pieces) {
    if (piece.rows.size() > 0) staging.resize(piece.rows.size() * columns);
    for (Index k = piece.rows.begin; k < piece.rows.end; ++k) {
      named.field->visit_row(k, [&](const auto* row) {
        std::copy_n(row, columns, &staging[(k - piece.rows.begin) * columns]);
      });
    }
    file.write_box(named.name, piece.box, staging.data());
  }
}

/// Calls visit(k, values) for each of this rank's rows of a dataset.
template <class Visit>
void read_rows(const Hdf5File& file, const std::string& name, const Domain& domain,
               const Visit& visit) {
  const Index columns = domain.block.size();
  std::vector<double> staging;
  for (const RowPiece& piece : cut_into_pieces(domain.grid.k, domain.rows, domain.block)) {
    staging.resize(piece.rows.size() * columns);
    file.read_box(name, piece.box, staging.data());
    for (Index k = piece.rows.begin; k < piece.rows.end; ++k) {
      visit(k, std::span(&staging[(k - piece.rows.begin) * columns], columns));
    }
  }
}

/// Open MPI's OMPIO reports success for a collective write that failed, so only reading tells.
void verify_rows(const Domain& domain, const std::filesystem::path& path,
                 const FileContents& contents) {
  const bool rounded = contents.precision == Precision::single;
  const auto is_stored = [&](double stored, double value) {
    return stored == (rounded ? static_cast<float>(value) : value) || std::isnan(value);
  };
  const Hdf5File file = Hdf5File::read(path);
  for (const NamedField& named : contents.fields) {
    read_rows(file, named.name, domain, [&](Index k, std::span<double> row) {
      const auto matches = [&](const auto* own) {
        return std::equal(row.begin(), row.end(), own, is_stored);
      };
      if (named.field->visit_row(k, matches)) return;
      throw RunError(fmt::format(
          "cannot write {}: it does not read back as written. Check the disk and your quota, then "
          "go on with --restart",
          path.string()));
    });
  }
}

}  // namespace

Extents extents_of(const Mesh& mesh) {
  Extents extents;
  for (const Axis& axis : mesh.axes()) extents.push_back(axis.nodes());
  return extents;
}

Extents extents_of(const Grid& grid) {
  Extents extents = extents_of(grid.k);
  for (const Index nodes : extents_of(grid.x)) extents.push_back(nodes);
  return extents;
}

std::vector<RowPiece> cut_into_pieces(const Mesh& waves, Range rows, const Block& block,
                                      Index max_doubles) {
  const Index most_rows = std::max<Index>(1, max_doubles / block.size());
  Box all_rows{Extents(waves.dimension()), extents_of(waves)};
  for (int axis = 0; axis < block.dimension(); ++axis) {
    all_rows.start.push_back(block.along[axis].begin);
    all_rows.count.push_back(block.nodes(axis));
  }
  std::vector<RowPiece> pieces;
  for (Index first = rows.begin; first < rows.end; first = pieces.back().rows.end) {
    const Index room = std::min(most_rows, rows.end - first);
    // The box runs along the slowest axis that it can span whole steps of.
    int axis = 0;
    while (first % waves.stride(axis) != 0 || waves.stride(axis) > room) ++axis;
    const MultiIndex index = waves.unflatten(first);
    Box box = all_rows;
    std::copy_n(index.begin(), axis + 1, box.start.begin());
    std::fill_n(box.count.begin(), axis, 1);
    box.count[axis] = std::min(room / waves.stride(axis), waves[axis].nodes() - index[axis]);
    pieces.push_back({{first, first + box.count[axis] * waves.stride(axis)}, box});
  }
  return pieces;
}

void write_field_file(const Domain& domain, const std::filesystem::path& path,
                      const FileContents& contents) {
  const Communicator& ranks = domain.communicator;
  const std::filesystem::path temporary = PendingFile::temporary_name(path);
  std::unique_ptr<PendingFile> pending;
  ranks.on_root([&] {
    pending = std::make_unique<PendingFile>(path);
    lay_out(domain, temporary, contents);
  });
  if (!contents.fields.empty()) {
    // A rank on which one of HDF5's collective calls fails leaves the others waiting inside it,
    // so there is no agreeing on such a failure.
    Hdf5File file = Hdf5File::fill(temporary, ranks);
    for (const NamedField& field : contents.fields) {
      (contents.precision == Precision::single ? write_rows<float>
                                               : write_rows<double>)(file, domain, field);
    }
    file.close();
    // Each node has its own cache.
    ranks.agree([&] { PosixFile(temporary, O_WRONLY).flush_to_disk(); });
    if (ranks.size() > 1) ranks.agree([&] { verify_rows(domain, temporary, contents); });
  }
  ranks.on_root([&] { pending->commit(); });
}

void read_field(const Hdf5File& file, const std::string& name, const Domain& domain, Field& field) {
  const Grid& grid = domain.grid;
  if (file.shape(name) != extents_of(grid)) {
    throw RunError(fmt::format("the dataset {} has the shape {}, not this grid's {}", name,
                               fmt::join(file.shape(name), " x "),
                               fmt::join(extents_of(grid), " x ")));
  }
  read_rows(file, name, domain, [&](Index k, std::span<double> row) {
    field.write_row(k, [&](std::span<double> own) { std::ranges::copy(row, own.begin()); });
  });
}

void require_known_format(const Hdf5File& file, const std::filesystem::path& path) {
  if (!file.has_attribute("/", "format_version")) return;
  const double found = file.number("/", "format_version");
  if (found > format_version) {
    throw InputError(
        fmt::format("{} has format version {}, and this wigner reads up to {}; upgrade it",
                    path.string(), found, format_version));
  }
}

}  // namespace wigner
