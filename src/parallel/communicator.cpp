#include "parallel/communicator.hpp"

#include <algorithm>
#include <new>

#include "parallel/lone_failure.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// MPI counts are ints, and some transports fail on messages of 2 GiB.
template <class Value, class Send>
void in_pieces(std::span<Value> values, const Send& send) {
  constexpr Index largest_count = Index{1} << 27;
  for (Index done = 0; done < std::ssize(values); done += largest_count) {
    send(values.data() + done,
         static_cast<int>(std::min(largest_count, std::ssize(values) - done)));
  }
}

constexpr char bad_input = 'I';
constexpr char failed_run = 'R';

/// The kind of the work's error and then its message, or nothing.
std::string failure_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return bad_input + std::string(error.what());
  } catch (const std::bad_alloc&) {
    return failed_run + std::string("out of memory: use more nodes or a smaller grid");
  } catch (const std::exception& error) {
    return failed_run + std::string(error.what());
  }
  return {};
}

[[noreturn]] void throw_everywhere(const Communicator& ranks, std::string& failure, int from) {
  ranks.broadcast(failure, from);
  if (failure.front() == bad_input) throw InputError(failure.substr(1));
  throw RunError(failure.substr(1));
}

}  // namespace

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

void Communicator::barrier() const { MPI_Barrier(handle_); }

void Communicator::reduce(std::span<double> values, MPI_Op operation) const {
  if (size_ == 1) return;
  in_pieces(values, [&](double* piece, int count) {
    MPI_Allreduce(MPI_IN_PLACE, piece, count, MPI_DOUBLE, operation, handle_);
  });
}

void Communicator::sum_on_root(std::span<double> values) const {
  if (size_ == 1) return;
  in_pieces(values, [&](double* piece, int count) {
    MPI_Reduce(is_root() ? MPI_IN_PLACE : piece, is_root() ? piece : nullptr, count, MPI_DOUBLE,
               MPI_SUM, 0, handle_);
  });
}

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

void Communicator::broadcast(std::string& text, int from) const {
  Index length = std::ssize(text);
  MPI_Bcast(&length, 1, MPI_INT64_T, from, handle_);
  text.resize(length);
  in_pieces(std::span(text),
            [&](char* piece, int count) { MPI_Bcast(piece, count, MPI_CHAR, from, handle_); });
}

void Communicator::broadcast(std::span<double> values) const {
  in_pieces(values,
            [&](double* piece, int count) { MPI_Bcast(piece, count, MPI_DOUBLE, 0, handle_); });
}

Communicator Communicator::owning(MPI_Comm handle) {
  Communicator result(handle);
  result.owned_ = {new MPI_Comm(handle), [](MPI_Comm* owned) {
                     int has_ended = 0;
                     MPI_Finalized(&has_ended);
                     if (has_ended == 0) MPI_Comm_free(owned);
                     delete owned;
                   }};
  return result;
}

Communicator Communicator::split(int group, int key) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(handle_, group, key, &part);
  return owning(part);
}

Communicator Communicator::node() const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &part);
  return owning(part);
}

void Communicator::agree(const std::function<void()>& work) const {
  const SharedFailure shared;
  std::string failure = failure_of(work);
  int first_failed = failure.empty() ? size_ : rank_;
  MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, handle_);
  if (first_failed < size_) throw_everywhere(*this, failure, first_failed);
}

void Communicator::agree_or_abort(const std::function<void()>& work) const {
  std::string failure = failure_of(work);
  int first_failed = failure.empty() ? size_ : rank_;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, handle_, &request);
  if (!failure.empty()) {
    await_others_or_abort(request, failure.c_str() + 1, failure.front() == bad_input ? 2 : 1);
  }
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (first_failed < size_) throw_everywhere(*this, failure, first_failed);
}

void Communicator::on_root(const std::function<void()>& work) const {
  agree([&] {
    if (is_root()) work();
  });
}

std::string Communicator::from_root(const std::function<std::string()>& work) const {
  std::string text;
  on_root([&] { text = work(); });
  broadcast(text);
  return text;
}

}  // namespace wigner
