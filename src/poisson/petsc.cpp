#include "poisson/petsc.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <utility>

#include "parallel/mpi_session.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::string& last_message() {
  static std::string message;
  return message;
}

PetscErrorCode keep_message(MPI_Comm, int, const char*, const char*, PetscErrorCode code,
                            PetscErrorType type, const char* message, void*) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) last_message() = message;
  return code;
}

void end_petsc() {
  if (PetscInitializeCalled) PetscFinalize();
}

/// Words in the form of main's arguments.
struct Arguments {
  explicit Arguments(std::vector<std::string> options) : words(std::move(options)) {
    words.insert(words.begin(), {"wigner", "-no_signal_handler"});
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    count = static_cast<int>(words.size());
    values = pointers.data();
  }

  std::vector<std::string> words;
  std::vector<char*> pointers;
  int count;
  char** values;
};

bool is_option_name(const std::string& word) {
  PetscBool valid = PETSC_FALSE;
  check_petsc(PetscOptionsValidKey(word.c_str(), &valid));
  return valid == PETSC_TRUE;
}

}  // namespace

void start_petsc(const std::vector<std::string>& options) {
  if (PetscInitializeCalled) return;
  MpiSession::at_end(end_petsc);

  // PETSc keeps the pointers until it ends, which may be after static objects are destroyed.
  static auto* const arguments = new Arguments(options);
  const int threads = omp_get_max_threads();
  PETSC_COMM_WORLD = MPI_COMM_SELF;
  check_petsc(PetscPushErrorHandler(keep_message, nullptr));
  check_petsc(PetscInitialize(&arguments->count, &arguments->values, nullptr, nullptr));
  omp_set_num_threads(threads);
}

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  std::string message = std::exchange(last_message(), "");
  if (message.find_first_not_of(' ') == std::string::npos) {
    const char* general = nullptr;
    PetscErrorMessage(code, &general, nullptr);
    message = general != nullptr ? general : fmt::format("error {}", static_cast<int>(code));
  }
  throw RunError("PETSc: " + message);
}

PetscOptionSet::PetscOptionSet(std::vector<std::string> words) : words_(std::move(words)) {
  start_petsc(words_);
  Arguments arguments(words_);
  check_petsc(PetscOptionsCreate(database_.out()));
  check_petsc(PetscOptionsInsert(database_, &arguments.count, &arguments.values, nullptr));
}

PetscOptionSet::Scope::Scope(const PetscOptionSet& options) {
  check_petsc(PetscOptionsPush(options.database_));
}

PetscOptionSet::Scope::~Scope() { PetscOptionsPop(); }

void PetscOptionSet::refuse_unused() const {
  bool takes_value = false;
  for (const std::string& word : words_) {
    const bool is_name = is_option_name(word);
    if (!is_name && !takes_value) {
      throw InputError(fmt::format("'{}' is not the value of any PETSc option", word));
    }
    takes_value = is_name;
    // PETSc reads -options_file and its kin without marking them.
    if (!is_name || word.starts_with("-options_")) continue;
    PetscBool by_solver = PETSC_FALSE;
    PetscBool at_start = PETSC_FALSE;
    check_petsc(PetscOptionsUsed(database_, word.c_str() + 1, &by_solver));
    check_petsc(PetscOptionsUsed(nullptr, word.c_str() + 1, &at_start));
    if (!by_solver && !at_start) {
      throw InputError(fmt::format(
          "PETSc has no use for the option {}. Check its spelling; -ksp_view shows the solver",
          word));
    }
  }
}

}  // namespace wigner
