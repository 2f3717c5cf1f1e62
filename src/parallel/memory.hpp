#pragma once

namespace wigner {

/// Bytes that the processes of this job may use on this node: its memory, or its cgroup's limit.
double node_memory_bytes();

/// The most that this process has held in memory so far.
double peak_memory_bytes();

}  // namespace wigner
