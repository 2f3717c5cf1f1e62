#pragma once

#include "device/stack/layer_row.hpp"

namespace wigner {

/// The rows of device.layers_file, whose columns its header names, or device.layers_columns.
/// Collective.
std::vector<LayerRow> read_layers_file(const Section& device, std::string& summary);

}  // namespace wigner
