#include "parallel/exchange.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/fields.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

Mesh counting(Index nodes) { return Mesh({{0, static_cast<double>(nodes), nodes, true}}); }

void expect_round_trips(std::unique_ptr<Exchange> (*make)(const Domain&)) {
  // Uneven slabs, fewer rows or columns than ranks, and several rounds.
  for (const auto& [rows, columns] : {std::pair{7, 45}, {1, 30}, {2, 3}, {64, 1}, {3001, 500}}) {
    PhaseClock clock;
    const Domain domain({counting(columns), counting(rows)}, Communicator::world(), clock);
    const auto label = [](const Point& x, const Point& k) { return 1 + x[0] + 1000 * k[0]; };
    Field field = test::field_of(domain, label);
    double wrong = 0;
    double seen = 0;
    const std::unique_ptr<Exchange> exchange = make(domain);
    ASSERT_NE(exchange, nullptr);
    exchange->visit_columns(field, nullptr, [](const ColumnBlock&) {});
    exchange->visit_columns(field, &field, [&](const ColumnBlock& block) {
      for (const ColumnBlock::Rows& part : block.parts) {
        for (Index k = part.k.begin; k < part.k.end; ++k) {
          for (Index i = 0; i < block.columns.size(); ++i) {
            const Index at = (k - part.k.begin) * part.pitch + i;
            const double expected =
                label(domain.grid.x.point(block.columns.begin + i), domain.grid.k.point(k));
            wrong += std::abs(part.source[at] - expected);
            seen += 1;
            part.target[at] = -part.source[at];
          }
        }
      }
    });
    EXPECT_EQ(wrong, 0);
    EXPECT_EQ(domain.communicator.sum(seen), rows * columns);
    EXPECT_EQ(
        test::distance(domain, field, [&](const Point& x, const Point& k) { return -label(x, k); }),
        0);
  }
}

TEST(ParallelExchange, TheDefaultShowsEachColumnWholeAndBringsItBack) {
  expect_round_trips(make_exchange);
}

TEST(ParallelExchange, EachKindDoesSo) {
  if (Communicator::world().size() == 1) GTEST_SKIP() << "one rank exchanges nothing";
  expect_round_trips(make_transpose_exchange);
  expect_round_trips(make_shared_exchange);
}

TEST(ParallelCommunicator, OneRanksFailureReachesAll) {
  const Communicator ranks = Communicator::world();
  const auto fail_on_last = [&] {
    ranks.agree([&] {
      if (ranks.rank() == ranks.size() - 1) throw InputError("the last rank's reason");
    });
  };
  EXPECT_THAT(fail_on_last,
              testing::ThrowsMessage<InputError>(testing::StrEq("the last rank's reason")));
  EXPECT_THROW(ranks.on_root([] { throw std::bad_alloc(); }), RunError);
}

}  // namespace
}  // namespace wigner
