#pragma once

#include <filesystem>

#include "io/output_settings.hpp"
#include "parallel/domain.hpp"

namespace wigner {

/// Lists the series' files in the folder for ParaView, as series.xmf for the snapshots and
/// <name>.xmf for the others. The nodes go into mesh.h5. Collective.
void write_xdmf(const Domain& domain, const Series& series, double step_length,
                const std::filesystem::path& folder);

}  // namespace wigner
