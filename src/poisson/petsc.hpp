#pragma once

#include <petscsys.h>

#include <string>
#include <vector>

namespace wigner {

/// Starts PETSc on this rank unless it runs already, so it is not collective. PETSc installs no
/// signal handlers, and ends with the MpiSession. Only the first call's options count (-log_view).
void start_petsc(const std::vector<std::string>& options = {});

/// Throws RunError with PETSc's own message unless the code is success.
void check_petsc(PetscErrorCode code);

/// Owns a PETSc object: PetscHandle<Vec, VecDestroy>.
template <class Object, PetscErrorCode (*destroy)(Object*)>
class PetscHandle {
 public:
  PetscHandle() = default;
  ~PetscHandle() {
    if (object_ != nullptr) destroy(&object_);
  }
  PetscHandle(const PetscHandle&) = delete;
  PetscHandle& operator=(const PetscHandle&) = delete;

  operator Object() const { return object_; }
  /// For the call that creates the object.
  Object* out() { return &object_; }

 private:
  Object object_ = nullptr;
};

/// Command-line words in a database of their own, so that they steer one solver alone.
class PetscOptionSet {
 public:
  /// Starts PETSc.
  explicit PetscOptionSet(std::vector<std::string> words);

  /// While a scope lives, PETSc reads these options.
  class Scope {
   public:
    explicit Scope(const PetscOptionSet& options);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
  };

  /// Throws InputError for a word that PETSc has not asked for, such as a mistyped one.
  void refuse_unused() const;

 private:
  std::vector<std::string> words_;
  PetscHandle<PetscOptions, PetscOptionsDestroy> database_;
};

}  // namespace wigner
