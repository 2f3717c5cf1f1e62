#include "physics/collisions.hpp"

#include "wigner/errors.hpp"

namespace wigner {

CollisionModel relaxation_model();
CollisionModel fokker_planck_model();

const std::vector<CollisionModel>& collision_models() {
  static const std::vector<CollisionModel> models{relaxation_model(), fokker_planck_model()};
  return models;
}

const CollisionModel& collision_model(std::string_view name) {
  for (const CollisionModel& model : collision_models()) {
    if (model.name == name) return model;
  }
  throw InputError("there is no collision model named " + std::string(name));
}

}  // namespace wigner
