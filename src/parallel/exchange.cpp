#include "parallel/exchange.hpp"

#include <cstdlib>
#include <string>

#include "parallel/rounds.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// One rank has all of k already.
class NoExchange final : public Exchange {
 public:
  explicit NoExchange(const Domain& domain)
      : whole_(domain, domain.decomposition.columns_per_rank()) {}

  void visit_columns(const Field& source, Field* target, const Visitor& visit) override {
    visit(whole_.own_block(source, target, 0));
  }

 private:
  Rounds whole_;
};

}  // namespace

std::unique_ptr<Exchange> make_exchange(const Domain& domain) {
  const std::string choice = domain.communicator.from_root([] {
    const char* value = std::getenv("WIGNER_EXCHANGE");
    return std::string(value != nullptr ? value : "");
  });
  if (!choice.empty() && choice != "transpose") {
    throw InputError("WIGNER_EXCHANGE is \"" + choice + "\"; set it to \"transpose\", or unset it");
  }
  if (domain.team.size() == 1) return std::make_unique<NoExchange>(domain);
  std::unique_ptr<Exchange> shared = choice.empty() ? make_shared_exchange(domain) : nullptr;
  return shared ? std::move(shared) : make_transpose_exchange(domain);
}

}  // namespace wigner
