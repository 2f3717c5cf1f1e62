#include "device/stack/keys.hpp"

namespace wigner {

Keys stack_keys() {
  return {
      {"device.layers.thickness", "in nm"},
      {"device.layers.band_offset", "of the conduction band, in eV"},
      {"device.layers.doping_cm3", "donors"},
      {"device.layers.permittivity", "relative"},
  };
}

}  // namespace wigner
