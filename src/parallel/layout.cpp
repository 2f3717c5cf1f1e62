#include "parallel/layout.hpp"

namespace wigner {

std::string Layout::name(int dimension) const {
  if (count() == 1) return "k";
  std::string text = std::to_string(blocks[0]);
  for (int axis = 1; axis < dimension; ++axis) text += 'x' + std::to_string(blocks[axis]);
  return text;
}

Block Layout::block(const Mesh& space, int number) const {
  Region region;
  Index rest = number;
  for (int axis = space.dimension() - 1; axis >= 0; --axis) {
    const Index place = rest % blocks[axis];
    const Index nodes = space[axis].nodes();
    region.along[axis] = {nodes * place / blocks[axis], nodes * (place + 1) / blocks[axis]};
    rest /= blocks[axis];
  }
  return {space, region};
}

int Layout::owner(const Mesh& space, const MultiIndex& node) const {
  Index number = 0;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    number = number * blocks[axis] + ((node[axis] + 1) * blocks[axis] - 1) / space[axis].nodes();
  }
  return static_cast<int>(number);
}

}  // namespace wigner
