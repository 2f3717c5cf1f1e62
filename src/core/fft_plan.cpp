#include "core/fft_plan.hpp"

namespace wigner {

std::string export_wisdom() {
  const auto append = [](char c, void* text) { static_cast<std::string*>(text)->push_back(c); };
  std::string wisdom;
  fftw_export_wisdom(append, &wisdom);
  fftwf_export_wisdom(append, &wisdom);
  return wisdom;
}

bool import_wisdom(const std::string& wisdom) {
  const std::size_t single = wisdom.find("\n(fftw-");
  return fftw_import_wisdom_from_string(wisdom.c_str()) != 0 &&
         (single == std::string::npos ||
          fftwf_import_wisdom_from_string(wisdom.c_str() + single + 1) != 0);
}

}  // namespace wigner
