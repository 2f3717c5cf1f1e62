#pragma once

#include <filesystem>

#include "io/output_folder.hpp"
#include "io/output_settings.hpp"
#include "parallel/domain.hpp"

namespace wigner {

/// Lists the series' files in the folder for ParaView, as series.xmf for the snapshots and
/// <name>.xmf for the others. The nodes go into mesh.h5. Collective.
void write_xdmf(const Domain& domain, const Series& series, double step_length,
                const OutputFolder& output);

/// Empty for a series that has no such file.
std::string xdmf_name(const Series& series);

}  // namespace wigner
