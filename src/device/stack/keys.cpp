#include "device/stack/keys.hpp"

#include "device/stack/layer_row.hpp"

namespace wigner {

Keys stack_keys() {
  Keys keys{
      {"device.layers_file", "the layers as a spreadsheet saves them"},
      {"device.layers_columns", "its columns and units, in place of its header"},
      {"device.materials_file", "more materials, or other figures"},
      {"device.substrate", "the material that the layers are strained to, or \"none\""},
      {"device.c_axis", "which way the nitrides' [0001] points: right or left"},
      {"device.nonparabolic", "whether the bands follow Kane's rule"},
  };
  for (const LayerKey& key : layer_keys()) {
    keys.push_back({"device.layers." + std::string(key.name), std::string(key.meaning),
                    std::string(key.other_names)});
  }
  return keys;
}

}  // namespace wigner
