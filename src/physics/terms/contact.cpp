// V gains g n. For a pure state that is the Gross–Pitaevskii equation.

#include "physics/terms/mean_field.hpp"
#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

class ContactSolver final : public FieldSolver {
 public:
  ContactSolver(const Slabs& slabs, double strength) : slabs_(slabs), strength_(strength) {}

  double solve(std::span<const double> density, double /*time*/,
               std::span<double> potential) override {
    for (std::size_t i = 0; i < density.size(); ++i) potential[i] = strength_ * density[i];
    return pair_energy(slabs_, density, potential);
  }

 private:
  const Slabs& slabs_;
  double strength_;
};

void read_contact(const Reading& reading) {
  const Section table = reading.deck.section("interaction");
  const double strength = table.has("contact") ? table.number("contact") : 0;
  if (strength == 0) return;
  reading.model.terms.push_back(mean_field_term(
      "interaction.contact", [strength](const Slabs& slabs, const std::vector<std::string>&) {
        return std::make_unique<ContactSolver>(slabs, strength);
      }));
}

}  // namespace

TermKind contact_kind() {
  return {{{"interaction.contact", "g: the potential gains g times the density"}}, read_contact};
}

}  // namespace wigner
