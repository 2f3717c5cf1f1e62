#include "parallel/decomposition.hpp"

#include <gtest/gtest.h>

#include <random>

#include "parallel/exchange.hpp"

namespace wigner {
namespace {

Mesh cube(Index cells, int dimension) {
  return Mesh(std::vector<Axis>(dimension, {0, 1, cells, true}));
}

void expect_partition(const Grid& grid, int ranks) {
  const Decomposition decomposition(grid.k.size(), grid.x.size(), ranks, 1);
  Index rows = 0;
  Index columns = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    ASSERT_EQ(decomposition.rows(rank).begin, rows);
    rows = decomposition.rows(rank).end;
    if (decomposition.columns(rank).size() == 0) continue;
    ASSERT_EQ(decomposition.columns(rank).begin, columns);
    ASSERT_EQ(columns % tile_width, 0);
    columns = decomposition.columns(rank).end;
  }
  EXPECT_EQ(rows, grid.k.size());
  EXPECT_EQ(columns, grid.x.size());
  EXPECT_GE(decomposition.rounds() * decomposition.round_columns(),
            decomposition.columns_per_rank());
  EXPECT_LE(transpose_exchange_doubles(decomposition) / 2, Decomposition::max_exchange_doubles);
}

TEST(Decomposition, SlabsCoverAnyGridOnce) {
  std::mt19937 random(1);
  std::uniform_int_distribution<int> size(1, 40);
  for (int trial = 0; trial < 300; ++trial) {
    const int dimension = 1 + trial % 3;
    const Grid grid{cube(size(random), dimension), cube(size(random), dimension)};
    expect_partition(grid, size(random));
  }
}

TEST(Decomposition, MessagesStaySmallOnGridsPastThirtyTwoBits) {
  const Grid grid{cube(256, 3), cube(128, 3)};
  ASSERT_EQ(grid.cells(), Index{1} << 45);
  for (const int ranks : {2, 3, 1000, 16384}) expect_partition(grid, ranks);
}

TEST(Decomposition, ThousandsOfRanksShareASmallCubeOfK) {
  const Decomposition decomposition(cube(32, 3).size(), cube(32, 3).size(), 4096, 1);
  EXPECT_EQ(decomposition.rows(4095).size(), 8);
  EXPECT_EQ(decomposition.columns(4095).size(), 8);
}

}  // namespace
}  // namespace wigner
