#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace wigner {

/// Each gap is followed by its two Varshni coefficients.
enum class Figure {
  lattice,
  valence_edge,
  gap,
  gap_alpha,
  gap_beta,
  gap_x,
  gap_x_alpha,
  gap_x_beta,
  gap_l,
  gap_l_alpha,
  gap_l_beta,
  mass,
  permittivity,
  deformation,
  c_across,
  c_along,
  polarisation,
  e31,
  e33,
};
inline constexpr std::size_t figure_count = static_cast<std::size_t>(Figure::e33) + 1;

/// A compound with its figures, or an alloy of two compounds with its bowings.
struct MaterialEntry {
  struct Value {
    double constant = 0;
    double slope = 0;  ///< of a bowing, in x
    std::string source;
  };

  std::string name;
  std::string crystal;
  std::vector<std::string> parts;  ///< of an alloy
  std::array<std::optional<Value>, figure_count> values;

  const std::optional<Value>& operator[](Figure figure) const {
    return values[static_cast<std::size_t>(figure)];
  }
};

/// What data/materials.toml holds, and what the user adds to it.
class MaterialTable {
 public:
  MaterialTable();

  /// Throws InputError with `name` and the line.
  void add_file(std::string_view bytes, const std::string& name);

  const std::vector<MaterialEntry>& entries() const { return entries_; }
  const MaterialEntry* find(std::string_view name) const;
  /// Its figures with their units and sources, as lines of text.
  std::string describe(const MaterialEntry& entry) const;
  std::string describe_sources(const std::vector<const MaterialEntry*>& entries) const;

 private:
  void add(std::string_view text, const std::string& name);

  std::vector<MaterialEntry> entries_;
  std::map<std::string, std::string> sources_;
};

}  // namespace wigner
