#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/hdf5_file.hpp"
#include "parallel/domain.hpp"

namespace wigner {

/// The version of the layout of snapshots and checkpoints, kept in their `format_version`.
inline constexpr Index format_version = 1;

inline constexpr Index staging_doubles = Index{1} << 21;

Extents extents_of(const Mesh& mesh);
/// The shape of a field's dataset: the k axes, then the x axes.
Extents extents_of(const Grid& grid);

/// Consecutive k rows of a block that form a box of such a dataset.
struct RowPiece {
  Range rows;
  Box box;
};

/// Cuts a slab into pieces of at most `max_doubles`, or one row if that is more. Small pieces
/// bound the staging buffer, and keep every transfer far below the 2 GiB that MPI-IO can take.
std::vector<RowPiece> cut_into_pieces(const Mesh& waves, Range rows, const Block& block,
                                      Index max_doubles = staging_doubles);

struct NamedField {
  std::string name;
  const Field* field;
};

struct FileContents {
  std::vector<NamedField> fields;
  Precision precision = Precision::full;
  /// Runs on the root, once the fields' datasets exist, to add everything else.
  std::function<void(Hdf5File&)> describe;
  Index described_bytes = 0;  ///< about how much that adds
};

/// The root lays the file out under a temporary name and reserves its space, all ranks write their
/// rows collectively and check them, and the root renames it into place. Collective. An error
/// inside MPI-IO may be thrown on some ranks alone; any other is thrown on all.
void write_field_file(const Domain& domain, const std::filesystem::path& path,
                      const FileContents& contents);

/// Reads this rank's rows. Throws RunError if the dataset has another shape.
void read_field(const Hdf5File& file, const std::string& name, const Domain& domain, Field& field);

/// Throws InputError for a file of a later release.
void require_known_format(const Hdf5File& file, const std::filesystem::path& path);

}  // namespace wigner
