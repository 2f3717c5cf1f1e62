#include "kernels/instruction_sets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hwy/targets.h>

#include <cstdint>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::string name_of(std::int64_t target) {
  if (target == HWY_SCALAR || target == HWY_EMU128) return "scalar";
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

/// Asked once, since choosing a target hides the others from Highway's query.
const std::vector<std::int64_t>& runnable_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : runnable_targets()) names.push_back(name_of(target));
  return names;
}

std::string instruction_set() { return name_of(hwy::SupportedAndGeneratedTargets().front()); }

void use_instruction_set(const std::string& name) {
  for (const std::int64_t target : runnable_targets()) {
    if (name_of(target) != name) continue;
    hwy::SetSupportedTargetsForTest(target);
    return;
  }
  throw InputError(fmt::format("this processor cannot run the instruction set '{}'; use one of {}",
                               name, fmt::join(instruction_sets(), ", ")));
}

}  // namespace wigner
