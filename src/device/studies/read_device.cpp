#include "device/studies/read_device.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/stack/read_stack.hpp"
#include "device/steady/coherent_state.hpp"
#include "device/steady/grid_ladder.hpp"
#include "parallel/memory.hpp"
#include "physics/terms/poisson.hpp"
#include "simulation/reporter.hpp"

namespace wigner {
namespace {

void refuse_other_tables(const Deck& deck) {
  for (const char* name :
       {"initial", "potential", "poisson", "inflow", "absorber", "environment", "interaction"}) {
    if (!deck.section(name).exists()) continue;
    deck.section(name).fail("", "cannot go with [device], whose layers define it; remove it");
  }
  for (const char* axis : {"y", "z", "ky", "kz"}) {
    if (!deck.section("grid").has(axis)) continue;
    deck.section("grid").fail(axis, "cannot go with [device], which has one dimension; remove it");
  }
  for (const char* key : {"velocity", "dispersion", "magnetic_field", "classical"}) {
    if (!deck.section("physics").has(key)) continue;
    deck.section("physics").fail(
        key, "a device is quantum, with a parabolic band and no magnetic field; remove it");
  }
}

std::optional<double> optional_positive(const Section& table, const std::string& key) {
  return table.has(key) ? std::optional(table.positive(key)) : std::nullopt;
}

void read_x_overrides(const Section& x, const Stack& stack, Overrides& given, Warnings& warnings) {
  if (x.has("min")) given.x_min = x.number("min");
  if (x.has("max")) given.x_max = x.number("max");
  const std::string cure = fmt::format(
      "must lie in a contact. The stack starts at x = 0, and its inner layers reach "
      "from {:g} to {:g} nm",
      stack.inner_face(0), stack.inner_face(1));
  if (given.x_min && *given.x_min >= stack.inner_face(0)) x.fail("min", cure);
  if (given.x_max && *given.x_max <= stack.inner_face(1)) x.fail("max", cure);
  if (!x.has("cells")) return;
  given.x_cells = x.integer("cells", 8, Index{1} << 30);
  if (*given.x_cells % 2 != 0) {
    warnings.push_back(x.where("cells") + " is odd, and a device needs pairs; taking one more");
  }
}

void read_k_overrides(const Section& k, Overrides& given) {
  given.k_max = optional_positive(k, "max");
  if (k.has("min")) {
    const double reach = -k.number("min");
    if (reach <= 0 || reach != given.k_max.value_or(reach)) {
      k.fail("min", "must be minus grid.kx.max in a device");
    }
    given.k_max = reach;
  }
  if (!k.has("cells")) return;
  given.k_cells = k.integer("cells", 32, 16384);
  if (*given.k_cells % 2 != 0) k.fail("cells", "must be even in a device");
}

Overrides read_overrides(const Deck& deck, const Stack& stack, Warnings& warnings) {
  Overrides given;
  read_x_overrides(deck.section("grid").section("x"), stack, given, warnings);
  read_k_overrides(deck.section("grid").section("kx"), given);
  given.contact_length = optional_positive(deck.section("device"), "contact_length");
  given.edge_width = optional_positive(deck.section("device"), "edge_width");
  if (const Section device = deck.section("device"); device.has("channels")) {
    given.channels = device.integer("channels", 1, 12);
  }
  given.step = optional_positive(deck.section("time"), "step");
  given.end = optional_positive(deck.section("time"), "end");
  if (const Section method = deck.section("method"); method.has("coherence_absorber")) {
    given.coherence_absorber = method.non_negative("coherence_absorber");
  }
  return given;
}

void read_marching(const Deck& deck, Device& device) {
  const Section method = deck.section("method");
  method.text("scheme", "strang");
  method.text("shift", "lagrange");
  Problem problem;
  problem.grid = {Mesh({Axis{}}), Mesh({Axis{.cells = 2, .periodic = true}})};
  read_method(deck, problem);
  if (problem.method.precision == Precision::single) {
    method.fail("precision",
                "a device's current is a small difference of large fluxes, so it needs \"double\"; "
                "remove this key");
  }
  if (const Section table = deck.section("collisions"); table.exists()) {
    if (table.text("model") != "relaxation") table.fail("model", "a device needs \"relaxation\"");
    device.collisions = read_relaxation(deck);
    problem.terms.push_back(relaxation_term(*device.collisions));
  }
  if (device.self_consistent) problem.terms.push_back(poisson_term({}));
  check_method(deck, problem);
  device.method = problem.method;
  device.transport = problem.transport;
  device.allow_unstable = deck.section("time").flag("allow_unstable", false);
}

void read_scattering(const Deck& deck, Device& device) {
  if (device.collisions) {
    const Section table = deck.section("collisions");
    if (device.collisions->simpson) table.fail("quadrature", "a device needs \"sum\"");
    return;
  }
  const Section table = deck.section("device");
  if (!device.self_consistent || !table.flag("relax_leads", true)) return;
  device.lead_tau = optional_positive(table, "lead_tau").value_or(usual_lead_tau(device.stack));
}

double read_resistance(const Section& table) {
  const std::string key = "series_resistance_ohm_cm2";
  const double resistance = table.has(key) ? table.non_negative(key) : 0;
  if (resistance > 0.1) {
    table.fail(key,
               fmt::format("is {:g}, which looks like Ohm; multiply it by the device's area in "
                           "cm^2, as in 1e-7",
                           resistance));
  }
  return resistance * ohm_cm2;
}

void read_solver(const Deck& deck, Device& device, Warnings& warnings) {
  const Section table = deck.section("device");
  device.is_coherent = table.has("solver") && table.choice("solver", {"wigner", "coherent"}) == 1;
  if (device.is_coherent && device.has_own_scattering()) {
    warnings.push_back(table.where("solver") +
                       " is \"coherent\", which takes the collisions and mobilities only as the "
                       "contacts' resistance; for scattering in the inner layers, use \"wigner\"");
  }
  if (device.is_coherent) return;
  device.mass_energy =
      table.has("mass_energy") ? table.number("mass_energy") : crossing_energy(device.stack);
  if (!device.stack.has_one_mass() && device.method.scheme != Scheme::strang) {
    deck.section("method").fail("scheme",
                                "must be \"strang\" where the layers' masses differ; remove it");
  }
}

/// Only collisions fill a state that neither contact can reach.
void provide_for_traps(const Deck& deck, Device& device, Warnings& warnings) {
  if (!device.self_consistent) return;
  const Traps traps = find_traps(device.stack);
  const auto unfilled = std::ranges::find_if(
      traps.positions, [&](double x) { return device.collision_rate(x) == 0; });
  if (unfilled == traps.positions.end()) {
    device.trapping_bands = traps.bands;
    return;
  }
  warnings.push_back(fmt::format(
      "{} bind a state below the contacts' band edge at x = {:.3g} nm, where nothing scatters "
      "electrons into it, so its charge and the bands will be wrong. Give that layer a "
      "mobility_cm2_per_Vs, or set device.solver = \"coherent\"",
      deck.section("device").where("layers"), *unfilled));
}

/// The grid check cannot see this error: it keeps a given domain as it is.
void warn_of_short_contacts(const Deck& deck, const Device& device, const Axis& x, double eta_max,
                            Warnings& warnings) {
  const Overrides& given = device.overrides;
  for (const int side : {0, 1}) {
    const bool end_is_given = (side == 0 ? given.x_min : given.x_max).has_value();
    const double length =
        std::abs((side == 0 ? x.min : x.max) - stretched(device, device.stack.inner_face(side)));
    const double needed = std::ceil(needed_contact_length(device, side, eta_max));
    if (length >= needed / 2) continue;
    const std::string key = end_is_given
                                ? deck.section("grid").section("x").where(side == 0 ? "min" : "max")
                                : deck.section("device").where("contact_length");
    warnings.push_back(fmt::format(
        "{} leaves a contact of {:g} nm, and this device asks for {:g} nm. The current may be far "
        "off, even in sign, and the grid error does not show it; lengthen the contact, or check "
        "the current with device.refine",
        key, length, needed));
    if (!end_is_given && !given.x_max) return;  // one key sets both contacts
  }
}

void warn_of_coarse_choices(const Deck& deck, const Device& device, Warnings& warnings) {
  Device automatic = device;
  automatic.overrides = {};
  const Resolution usual = choose_resolution(automatic);
  const Resolution chosen = choose_resolution(device);
  const auto warn_if = [&](bool coarse, const char* table, const char* key,
                           const std::string& why) {
    if (!coarse) return;
    warnings.push_back(
        fmt::format("{} {}; the current may be far off, so check it with device.refine",
                    deck.section(table).where(key), why));
  };
  warn_if(chosen.k_max() < 0.7 * usual.k_max(), "grid", "kx",
          fmt::format("is narrow for this device, which asks for {:g} /nm", usual.k_max()));
  warn_if(chosen.x.spacing() * usual.k_max() > 1.2, "grid", "x",
          fmt::format("is coarse for this device, which asks for {:.2g} nm", usual.x.spacing()));
  const double absorption = chosen.coherence_absorber * chosen.k.max_frequency();
  warn_if(absorption < 0.6 * usual.coherence_absorber * usual.k.max_frequency(), "method",
          "coherence_absorber", "is too weak to stop coherences from wrapping round");
  if (device.overrides.edge_width) {
    warn_if(
        chosen.edge_width > 1.5 * usual.edge_width, "device", "edge_width",
        fmt::format("blurs the layers of this device, which asks for {:g} nm", usual.edge_width));
    const double resolved = usual.edge_width * usual.k_max() / chosen.k_max();
    warn_if(chosen.edge_width < 0.7 * resolved, "device", "edge_width",
            fmt::format("is too sharp for the k grid, which asks for {:.2g} nm", resolved));
  }
  warn_of_short_contacts(deck, device, chosen.x,
                         std::min(chosen.k.max_frequency(), usual.k.max_frequency()), warnings);
}

void require_room(const Deck& deck, const Device& device) {
  const Resolution chosen = choose_resolution(device);
  const double needed = stationary_bytes(device, chosen);
  const Section grid = deck.section("grid");
  grid.ranks().agree([&] {
    if (needed <= node_memory_bytes()) return;
    grid.fail("kx", fmt::format("the stationary solve on {} x {} cells needs {} of memory, and the "
                                "node has {}; use fewer cells or thinner layers",
                                chosen.x.cells, chosen.k.cells, format_bytes(needed),
                                format_bytes(node_memory_bytes())));
  });
}

}  // namespace

Device read_device(const Deck& deck, const std::vector<double>& biases,
                   const std::vector<std::string>& petsc_options, Warnings& warnings) {
  refuse_other_tables(deck);
  const StackModel model = read_stack(deck, biases, warnings);
  Device device{model.stack, model.self_consistent};
  device.description = model.description;
  device.lowest_bias = std::ranges::min(biases);
  device.highest_bias = std::ranges::max(biases);
  device.overrides = read_overrides(deck, device.stack, warnings);
  device.petsc_options = petsc_options;
  read_marching(deck, device);
  read_scattering(deck, device);
  read_solver(deck, device, warnings);
  device.given_resistance = read_resistance(deck.section("device"));
  place_terminals(device);
  if (device.is_coherent) return device;
  require_room(deck, device);
  provide_for_traps(deck, device, warnings);
  warn_of_coarse_choices(deck, device, warnings);
  return device;
}

std::vector<double> read_biases(const Section& table, const std::string& key) {
  if (!table.is_table(key)) {
    std::vector<double> biases = table.numbers(key);
    if (biases.empty()) table.fail(key, "is empty; list at least one bias");
    return biases;
  }
  const Section range = table.section(key);
  const double from = range.number("from");
  const double to = range.number("to");
  const double step = std::copysign(range.number("step"), to - from);
  if (step == 0 || (to - from) / step > 1e4) {
    range.fail("step", "gives more than 10000 biases; lengthen it");
  }
  std::vector<double> biases;
  biases.reserve(static_cast<std::size_t>((to - from) / step) + 2);
  for (int i = 0; i < (to - from) / step - 1e-9; ++i) {
    biases.push_back(std::round((from + i * step) * 1e12) / 1e12 + 0.0);  // 0.06, not 0.0600…05
  }
  biases.push_back(to);
  return biases;
}

}  // namespace wigner
