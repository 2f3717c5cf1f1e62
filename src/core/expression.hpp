#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace wigner {

using Constants = std::map<std::string, double>;

/// A formula in some variables. Copies share one evaluator, so use them from one thread.
class Expression {
 public:
  static constexpr std::size_t max_length = 4000;
  static constexpr int max_nesting = 50;

  /// Throws InputError, saying what is wrong with the text but not where it came from.
  Expression(const std::string& text, const std::vector<std::string>& variables,
             const Constants& constants);

  /// The names that a formula takes for variables or constants.
  static std::set<std::string> names_in(const std::string& text);
  /// Whether no parameter may have this name. Most functions, such as gamma, leave theirs free.
  static bool is_function(const std::string& name);

  /// `values` follow the order of the constructor's variables.
  double operator()(std::span<const double> values) const;
  bool uses(const std::string& name) const { return used_.contains(name); }
  /// Whether it has comparisons in a row, as in 5 < x < 10.
  bool has_chain() const { return has_chain_; }

 private:
  struct Evaluator;

  std::shared_ptr<Evaluator> evaluator_;
  std::set<std::string> used_;
  bool has_chain_ = false;
};

}  // namespace wigner
