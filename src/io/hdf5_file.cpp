#include "io/hdf5_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include <cerrno>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <functional>
#include <numeric>
#include <system_error>

#include "io/files.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

bool a_close_has_failed = false;

constexpr std::string_view system_mark = "the system reports: ";

/// The operating system's reason if HDF5's error stack has one, or else its innermost entry.
std::string failure_cause() {
  std::vector<std::string> entries;
  H5Ewalk2(
      H5E_DEFAULT, H5E_WALK_UPWARD,
      [](unsigned /*depth*/, const H5E_error2_t* error, void* list) -> herr_t {
        if (error->desc != nullptr)
          static_cast<std::vector<std::string>*>(list)->emplace_back(error->desc);
        return 0;
      },
      &entries);
  for (const std::string& entry : entries) {
    constexpr std::string_view label = "errno = ";
    const std::size_t at = entry.find(label);
    int error = at == std::string::npos ? 0 : std::atoi(entry.c_str() + at + label.size());
    if (entry.starts_with("memory allocation failed")) error = ENOMEM;
    if (error != 0) return std::string(system_mark) + std::generic_category().message(error);
  }
  return entries.empty() ? "HDF5 gave no reason" : entries.front();
}

Hdf5Handle access_list() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Hdf5Handle list(H5Pcreate(H5P_FILE_ACCESS));
  // Finished files never change, so locks protect nothing, and cluster file systems may lack them.
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERSION_GE(1, 10, 7))
  H5Pset_file_locking(list, false, true);
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  // The oldest format whose metadata carries checksums.
  H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_LATEST);
  return list;
}

std::vector<hsize_t> sizes(const Extents& extents) { return {extents.begin(), extents.end()}; }

Index volume(const Extents& extents) {
  return std::accumulate(extents.begin(), extents.end(), Index{1}, std::multiplies());
}

}  // namespace

bool hdf5_can_shut_down() { return !a_close_has_failed; }

bool is_hdf5(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) return false;
  std::ifstream file(path, std::ios::binary);
  std::string signature(4, '\0');
  // A user block has 512 bytes, or that times a power of two.
  for (Index at = 0; file.seekg(at).read(signature.data(), 4); at = std::max<Index>(512, 2 * at)) {
    if (signature == "\x89HDF") return true;
  }
  return false;
}

bool is_system_failure(const std::exception& error) {
  const std::string_view message = error.what();
  return message.find(system_mark) != std::string_view::npos ||
         message.starts_with("out of memory");
}

Hdf5Handle::~Hdf5Handle() {
  if (id_ >= 0 && H5Idec_ref(id_) < 0) a_close_has_failed = true;
}

template <class Result>
Result Hdf5File::checked(Result result) const {
  if (result < 0) throw RunError(fmt::format("{}: {}", path_.string(), failure_cause()));
  return result;
}

Hdf5Handle Hdf5File::own(std::int64_t id) const { return Hdf5Handle(checked(id)); }

Hdf5File::Hdf5File(std::filesystem::path path, std::int64_t id, bool collective)
    : path_(std::move(path)), file_(checked(id)), collective_(collective) {}

Hdf5File Hdf5File::create(const std::filesystem::path& path) {
  const Hdf5Handle access = access_list();
  // Without time stamps, equal results are equal files.
  const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
  H5Pset_obj_track_times(creation, false);
  return {path, H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access), false};
}

Hdf5File Hdf5File::read(const std::filesystem::path& path) {
  const Hdf5Handle access = access_list();
  return {path, H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), false};
}

Hdf5File Hdf5File::fill(const std::filesystem::path& path, const Communicator& communicator) {
  const Hdf5Handle access = access_list();
  const bool collective = communicator.size() > 1;
  if (collective) {
    // No file is written through a shared pointer. Open MPI would guard one with a semaphore named
    // after the file, which a killed job leaves locked: the next to write that name would hang.
    // It insists on having one such component, but never selects one of negative priority.
    setenv("OMPI_MCA_sharedfp", "sm", 0);
    setenv("OMPI_MCA_sharedfp_sm_priority", "-1", 0);
    // ROMIO's data sieving takes locks, and gains nothing on slabs that are contiguous.
    MPI_Info hints = MPI_INFO_NULL;
    MPI_Info_create(&hints);
    MPI_Info_set(hints, "romio_ds_write", "disable");
    H5Pset_fapl_mpio(access, communicator.handle(), hints);
    MPI_Info_free(&hints);
    H5Pset_all_coll_metadata_ops(access, true);
  }
  // ROMIO takes what stands before a colon for a kind of file system, and Open MPI cuts long paths
  // short. Such a folder is reached through its descriptor.
  constexpr std::size_t longest_plain_path = 200;
  std::filesystem::path name = path;
  std::optional<PosixFile> folder;
  const std::filesystem::path whole = std::filesystem::absolute(path);
  if (collective && (path.string().find(':') != std::string::npos ||
                     whole.string().size() > longest_plain_path)) {
    folder.emplace(whole.parent_path(), O_RDONLY);
    name = fmt::format("/proc/self/fd/{}/{}", folder->descriptor(), path.filename().string());
  }
  return {path, H5Fopen(name.c_str(), H5F_ACC_RDWR, access), collective};
}

Hdf5File::~Hdf5File() {
  if (collective_ && std::uncaught_exceptions() > 0) file_.release();
}

void Hdf5File::close() {
  const herr_t status = H5Fclose(file_.release());
  if (status < 0) a_close_has_failed = true;
  checked(status);
}

void Hdf5File::set_scalar(const std::string& object, const std::string& name, std::int64_t type,
                          const void* value) {
  const Hdf5Handle space = own(H5Screate(H5S_SCALAR));
  const Hdf5Handle created = own(H5Acreate_by_name(file_, object.c_str(), name.c_str(), type, space,
                                                   H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(created, type, value));
}

void Hdf5File::set(const std::string& object, const std::string& name, const std::string& text) {
  const Hdf5Handle type = own(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  set_scalar(object, name, type, text.c_str());
}

void Hdf5File::set(const std::string& object, const std::string& name, double value) {
  set_scalar(object, name, H5T_NATIVE_DOUBLE, &value);
}

void Hdf5File::set(const std::string& object, const std::string& name, Index value) {
  set_scalar(object, name, H5T_NATIVE_INT64, &value);
}

bool Hdf5File::has_attribute(const std::string& object, const std::string& name) const {
  return checked(H5Aexists_by_name(file_, object.c_str(), name.c_str(), H5P_DEFAULT)) > 0;
}

Hdf5Handle Hdf5File::attribute(const std::string& object, const std::string& name) const {
  Hdf5Handle opened =
      own(H5Aopen_by_name(file_, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(own(H5Aget_space(opened))) != 1) {
    throw RunError(
        fmt::format("{}: the attribute {} must be a single value", path_.string(), name));
  }
  return opened;
}

std::string Hdf5File::text(const std::string& object, const std::string& name) const {
  const Hdf5Handle opened = attribute(object, name);
  const Hdf5Handle type = own(H5Aget_type(opened));
  if (H5Tget_class(type) != H5T_STRING) {
    throw RunError(fmt::format("{}: the attribute {} must be text", path_.string(), name));
  }
  if (H5Tis_variable_str(type) > 0) {
    char* characters = nullptr;
    checked(H5Aread(opened, type, &characters));
    std::string result = characters != nullptr ? characters : "";
    H5free_memory(characters);
    return result;
  }
  std::string result(H5Tget_size(type), '\0');
  checked(H5Aread(opened, type, result.data()));
  return result.substr(0, result.find('\0'));
}

double Hdf5File::number(const std::string& object, const std::string& name) const {
  double value = 0;
  checked(H5Aread(attribute(object, name), H5T_NATIVE_DOUBLE, &value));
  return value;
}

void Hdf5File::add_dataset(const std::string& name, const Extents& shape, Precision precision) {
  const Hdf5Handle space =
      own(H5Screate_simple(static_cast<int>(shape.size()), sizes(shape).data(), nullptr));
  const Hdf5Handle creation = own(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  checked(H5Pset_obj_track_times(creation, false));
  const hid_t type = precision == Precision::single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
  own(H5Dcreate2(file_, name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
}

Hdf5Handle Hdf5File::dataset(const std::string& name) const {
  return own(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
}

void Hdf5File::write(const std::string& name, std::span<const double> values) {
  checked(H5Dwrite(dataset(name), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
}

/// The box in memory and in the file. Equal shapes keep HDF5 on its fast path.
std::pair<Hdf5Handle, Hdf5Handle> Hdf5File::spaces_for(const Hdf5Handle& data,
                                                       const Box& box) const {
  Hdf5Handle in_file = own(H5Dget_space(data));
  if (box.count.empty()) {
    checked(H5Sselect_none(in_file));
    return {own(H5Scopy(in_file)), std::move(in_file)};
  }
  const std::vector<hsize_t> count = sizes(box.count);
  checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, sizes(box.start).data(), nullptr,
                              count.data(), nullptr));
  return {own(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr)),
          std::move(in_file)};
}

void Hdf5File::write_box(const std::string& name, const Box& box, const void* values) {
  const Hdf5Handle data = dataset(name);
  const auto [in_memory, in_file] = spaces_for(data, box);
  const Hdf5Handle transfer = own(H5Pcreate(H5P_DATASET_XFER));
  if (collective_) checked(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
  checked(H5Dwrite(data, own(H5Dget_type(data)), in_memory, in_file, transfer, values));
}

void Hdf5File::read_box(const std::string& name, const Box& box, double* values) const {
  const Hdf5Handle data = dataset(name);
  const auto [in_memory, in_file] = spaces_for(data, box);
  checked(H5Dread(data, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values));
}

void Hdf5File::attach_scale(const std::string& name, int dimension, const std::string& scale) {
  const Hdf5Handle coordinate = dataset(scale);
  if (checked(H5DSis_scale(coordinate)) == 0) checked(H5DSset_scale(coordinate, scale.c_str()));
  checked(H5DSattach_scale(dataset(name), coordinate, dimension));
}

bool Hdf5File::has_dataset(const std::string& name) const {
  if (H5Lexists(file_, name.c_str(), H5P_DEFAULT) <= 0) return false;
  return H5Iget_type(Hdf5Handle(H5Oopen(file_, name.c_str(), H5P_DEFAULT))) == H5I_DATASET;
}

std::vector<std::string> Hdf5File::datasets(const std::string& group) const {
  std::vector<std::string> names;
  checked(H5Literate(
      own(H5Gopen2(file_, group.c_str(), H5P_DEFAULT)), H5_INDEX_NAME, H5_ITER_INC, nullptr,
      [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
      },
      &names));
  std::erase_if(names, [&](const std::string& name) { return !has_dataset(group + name); });
  return names;
}

Extents Hdf5File::shape(const std::string& name) const {
  const Hdf5Handle space = own(H5Dget_space(dataset(name)));
  std::vector<hsize_t> extents(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

std::string Hdf5File::dimension_name(const std::string& name, int dimension) const {
  const Hdf5Handle data = dataset(name);
  std::string path(256, '\0');
  if (checked(H5DSget_num_scales(data, dimension)) == 0) {
    checked(H5DSget_label(data, dimension, path.data(), path.size()));
  } else {
    const auto name_scale = [](hid_t, unsigned, hid_t scale, void* result) -> herr_t {
      auto& buffer = *static_cast<std::string*>(result);
      return H5Iget_name(scale, buffer.data(), buffer.size()) < 0 ? -1 : 1;
    };
    checked(H5DSiterate_scales(data, dimension, nullptr, name_scale, &path));
  }
  return path.c_str() + (path.rfind('/') + 1);
}

std::vector<double> Hdf5File::values(const std::string& name) const {
  std::vector<double> result(volume(shape(name)));
  checked(H5Dread(dataset(name), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, result.data()));
  return result;
}

}  // namespace wigner
