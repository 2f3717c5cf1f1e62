#include "core/fft_plan.hpp"

#include "wigner/errors.hpp"

namespace wigner {

FftPlan::FftPlan(fftw_plan plan) : plan_(plan) {
  if (plan == nullptr) throw RunError("FFTW found no plan for this grid");
}

std::string export_wisdom() {
  std::string wisdom;
  fftw_export_wisdom([](char c, void* text) { static_cast<std::string*>(text)->push_back(c); },
                     &wisdom);
  return wisdom;
}

bool import_wisdom(const std::string& wisdom) {
  return fftw_import_wisdom_from_string(wisdom.c_str()) != 0;
}

}  // namespace wigner
