// Tasks and outcomes as bytes, between ranks of one program.

#include <cstring>
#include <type_traits>

#include "device/studies/task.hpp"

namespace wigner {
namespace {

/// Writes values or reads them back, so that each type lists its members once.
class Archive {
 public:
  Archive() = default;
  explicit Archive(const std::string& bytes) : unread_(bytes.data()) {}

  std::string take() { return std::move(written_); }

  template <class... Values>
  void operator()(Values&... values) {
    (pass(values), ...);
  }

 private:
  void copy(void* data, std::size_t size) {
    if (size == 0) return;
    if (unread_ == nullptr) {
      written_.append(static_cast<const char*>(data), size);
      return;
    }
    std::memcpy(data, unread_, size);
    unread_ += size;
  }

  template <class Plain>
  void pass(Plain& value) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    copy(&value, sizeof value);
  }

  void pass(std::vector<double>& values) {
    std::size_t size = values.size();
    pass(size);
    values.resize(size);
    copy(values.data(), size * sizeof(double));
  }

  void pass(Matrix& matrix) {
    Index rows = matrix.rows(), columns = matrix.columns();
    (*this)(rows, columns);
    if (unread_ != nullptr) matrix = Matrix(rows, columns);
    copy(matrix.values().data(), matrix.values().size_bytes());
  }

  void pass(Bands& bands) {
    (*this)(bands.bias, bands.device_bias, bands.x, bands.electrostatic, bands.tangent);
  }

  void pass(std::optional<Bands>& bands) {
    bool is_there = bands.has_value();
    pass(is_there);
    if (is_there) pass(bands ? *bands : bands.emplace());
  }

  void pass(std::shared_ptr<const DeviceState>& shared) {
    bool is_there = shared != nullptr;
    pass(is_there);
    if (!is_there) return;
    if (!shared) shared = std::make_shared<DeviceState>();
    // Writing changes nothing, and what is read has just been made.
    auto& state = const_cast<DeviceState&>(*shared);
    (*this)(state.bands, state.w, state.current, state.noise, state.iterations, state.last_move,
            state.strayed, state.converged);
  }

  std::string written_;
  const char* unread_ = nullptr;
};

void exchange_members(Archive& archive, Task& task) {
  archive(task.kind, task.bias, task.rung, task.refined, task.start, task.state, task.equilibrium,
          task.omega, task.unstable);
}

void exchange_members(Archive& archive, TaskOutcome& outcome) {
  archive(outcome.state, outcome.branch_end, outcome.value, outcome.charging, outcome.march);
}

template <class Value>
std::string to_bytes(Value value) {
  Archive archive;
  exchange_members(archive, value);
  return archive.take();
}

template <class Value>
Value from_bytes(const std::string& bytes) {
  Archive archive(bytes);
  Value value;
  exchange_members(archive, value);
  return value;
}

}  // namespace

std::string pack(const Task& task) { return to_bytes(task); }
std::string pack(const TaskOutcome& outcome) { return to_bytes(outcome); }
Task unpack_task(const std::string& bytes) { return from_bytes<Task>(bytes); }
TaskOutcome unpack_outcome(const std::string& bytes) { return from_bytes<TaskOutcome>(bytes); }

}  // namespace wigner
