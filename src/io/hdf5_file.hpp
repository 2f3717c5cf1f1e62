#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/precision.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

using Extents = std::vector<Index>;

/// A block of a dataset. An empty `count` selects nothing.
struct Box {
  Extents start;
  Extents count;
};

/// False once a file has failed to close. HDF5 1.10 then keeps a dangling handle to it, and crashes
/// when MPI or the process ends in the usual way.
bool hdf5_can_shut_down();

/// By its signature, which may follow a user block such as MATLAB writes.
bool is_hdf5(const std::filesystem::path& path);

/// Whether an error of an Hdf5File, on whichever rank, is the system's and not the contents'.
bool is_system_failure(const std::exception& error);

/// Owns an HDF5 identifier of any kind.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(std::int64_t id) : id_(id) {}
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(other.release()) {}
  Hdf5Handle& operator=(Hdf5Handle&&) = delete;
  ~Hdf5Handle();

  operator std::int64_t() const { return id_; }
  std::int64_t release() { return std::exchange(id_, -1); }

 private:
  std::int64_t id_;
};

/// An open HDF5 file, without file locks. Every failure throws RunError with the path and cause.
/// Attributes belong to an object: "/" or a dataset.
class Hdf5File {
 public:
  /// For one rank alone.
  static Hdf5File create(const std::filesystem::path& path);
  static Hdf5File read(const std::filesystem::path& path);
  /// For all the ranks together, to write boxes into the datasets that the file has.
  static Hdf5File fill(const std::filesystem::path& path, const Communicator& communicator);

  /// Closing is collective for a file of all the ranks, so a failure leaves such a file open.
  ~Hdf5File();
  Hdf5File(Hdf5File&&) noexcept = default;

  /// Unlike the destructor, reports what could not be written.
  void close();

  void set(const std::string& object, const std::string& name, const std::string& text);
  void set(const std::string& object, const std::string& name, double value);
  void set(const std::string& object, const std::string& name, Index value);
  bool has_attribute(const std::string& object, const std::string& name) const;
  std::string text(const std::string& object, const std::string& name) const;
  double number(const std::string& object, const std::string& name) const;

  /// Its space is allotted at once, and left unwritten.
  void add_dataset(const std::string& name, const Extents& shape, Precision precision);
  void write(const std::string& name, std::span<const double> values);
  /// `values` are doubles or floats, as the dataset is.
  void write_box(const std::string& name, const Box& box, const void* values);
  /// Makes the one-dimensional dataset `scale` the coordinate of a dimension of another.
  void attach_scale(const std::string& name, int dimension, const std::string& scale);

  bool has_dataset(const std::string& name) const;
  /// The names within a group, whose path ends in a slash.
  std::vector<std::string> datasets(const std::string& group = "/") const;
  Extents shape(const std::string& name) const;
  /// The name of a dimension's scale, or else its label; empty if it has neither.
  std::string dimension_name(const std::string& name, int dimension) const;
  std::vector<double> values(const std::string& name) const;
  void read_box(const std::string& name, const Box& box, double* values) const;

 private:
  Hdf5File(std::filesystem::path path, std::int64_t id, bool collective);

  template <class Result>
  Result checked(Result result) const;
  Hdf5Handle own(std::int64_t id) const;
  Hdf5Handle dataset(const std::string& name) const;
  Hdf5Handle attribute(const std::string& object, const std::string& name) const;
  void set_scalar(const std::string& object, const std::string& name, std::int64_t type,
                  const void* value);
  std::pair<Hdf5Handle, Hdf5Handle> spaces_for(const Hdf5Handle& data, const Box& box) const;

  std::filesystem::path path_;
  Hdf5Handle file_;
  bool collective_;
};

}  // namespace wigner
