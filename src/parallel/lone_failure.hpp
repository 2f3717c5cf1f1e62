#pragma once

#include <mpi.h>

namespace wigner {

/// For a rank that has failed: waits about ten seconds for the others to complete the request.
/// If they do not, it prints the message and aborts the job with that exit status.
void await_others_or_abort(MPI_Request& request, const char* message, int status);

}  // namespace wigner
