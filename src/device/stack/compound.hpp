#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "device/stack/material_table.hpp"

namespace wigner {

/// A material of the table at one composition: x of one compound, and 1 − x of another.
class Compound {
 public:
  /// "GaAs", "Al0.3Ga0.7As" and the like. Throws InputError with the cure.
  Compound(const MaterialTable& table, std::string_view formula);

  const std::string& crystal() const { return parts_[0]->crystal; }
  /// 0 if the table has none.
  double operator[](Figure figure) const;
  /// One of the three gaps; empty if the table has none.
  std::optional<double> gap(Figure valley, double temperature) const;
  /// Above the table's zero, in eV, under an in-plane strain.
  double conduction_edge(double temperature, double strain) const;
  /// Spontaneous and piezoelectric, along c, in C/m².
  double polarisation(double strain) const;

  /// Both as compositions of one alloy; empty if the table has no such alloy.
  static std::optional<std::array<Compound, 2>> in_one_alloy(const MaterialTable& table,
                                                             const Compound& a, const Compound& b);
  /// The composition that lies this share of the way to another of the same alloy, or beyond it.
  Compound towards(const Compound& other, double share) const;

  /// What `wigner materials NAME` prints.
  static std::string describe(const MaterialTable& table, std::string_view name);
  /// What `wigner materials` prints.
  static std::string describe_all(const MaterialTable& table);

 private:
  Compound() = default;
  template <class Get>
  double blend(Figure figure, const Get& get) const;
  double strain_along(double strain) const;

  /// The table must outlive these.
  const MaterialEntry* alloy_ = nullptr;
  std::array<const MaterialEntry*, 2> parts_{};
  double x_ = 1;
};

}  // namespace wigner
