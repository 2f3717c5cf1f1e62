#include "io/field_file.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <functional>
#include <numeric>
#include <random>

#include "io/checkpoint.hpp"
#include "physics/states/states.hpp"
#include "support/fields.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

Mesh box_mesh(const Extents& cells) {
  std::vector<Axis> axes;
  for (const Index count : cells) axes.push_back({0, 1, count, true});
  return Mesh(axes);
}

void expect_pieces_cover(const Grid& grid, Range rows, Index max_doubles) {
  Index next = rows.begin;
  for (const auto& [own, box] : cut_into_pieces(grid.k, rows, Block(grid.x), max_doubles)) {
    const Index volume =
        std::accumulate(box.count.begin(), box.count.end(), Index{1}, std::multiplies());
    ASSERT_EQ(own.begin, next);
    ASSERT_EQ(volume, own.size() * grid.x.size());
    ASSERT_LE(volume, std::max(max_doubles, grid.x.size()));
    MultiIndex first{};
    MultiIndex last{};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      first[axis] = box.start[axis];
      last[axis] = box.start[axis] + box.count[axis] - 1;
    }
    ASSERT_EQ(first, grid.k.unflatten(own.begin));
    ASSERT_EQ(last, grid.k.unflatten(own.end - 1));
    next = own.end;
  }
  EXPECT_EQ(next, rows.end);
}

TEST(Pieces, AreBoxesThatCoverAnySlab) {
  std::mt19937 random(2);
  const auto pick = [&](Index low, Index high) {
    return std::uniform_int_distribution<Index>(low, high)(random);
  };
  for (int trial = 0; trial < 500; ++trial) {
    const Grid grid{box_mesh({2, 3, 2}), box_mesh({pick(1, 6), pick(1, 6), pick(1, 6)})};
    const Index begin = pick(0, grid.k.size());
    expect_pieces_cover(grid, {begin, pick(begin, grid.k.size())}, pick(1, 600));
  }
}

TEST(Pieces, StayFarBelowTwoGibibytesInATerabyteSlab) {
  const Grid grid{box_mesh({128, 128, 128}), box_mesh({64, 64, 64})};
  expect_pieces_cover(grid, {131073, grid.k.size()}, staging_doubles);
}

class ParallelFiles : public testing::Test {
 protected:
  void SetUp() override {
    folder = ranks.from_root([] {
      std::string name = std::filesystem::temp_directory_path() / "wigner-XXXXXX";
      return std::string(mkdtemp(name.data()));
    });
  }
  void TearDown() override {
    ranks.barrier();
    ranks.on_root([&] { std::filesystem::remove_all(folder); });
  }

  Communicator ranks = Communicator::world();
  std::filesystem::path folder;
  PhaseClock clock;
};

TEST_F(ParallelFiles, OneRankReadsWhatAllWrote) {
  const auto label = [](const Point& x, const Point& k) {
    return x[0] + 7 * x[1] + 49 * k[0] + 343 * k[1];
  };
  for (const Extents& waves : {Extents{5, 7}, Extents{1, 2}}) {
    const Domain shared({box_mesh({3, 4}), box_mesh(waves)}, ranks, clock);
    const Field written = test::field_of(shared, label);
    write_field_file(shared, folder / "field.h5",
                     {{{"w", &written}}, Precision::full, [](Hdf5File&) {}});
    const Domain alone(shared.grid, Communicator::self(), clock);
    Field read = alone.make_field();
    read_field(Hdf5File::read(folder / "field.h5"), "w", alone, read);
    EXPECT_EQ(test::distance(alone, read, label), 0);
    ranks.barrier();
  }
}

TEST_F(ParallelFiles, ANanOnOneRankNeverReplacesAGoodCheckpoint) {
  Problem problem{{box_mesh({8}), box_mesh({9})}};
  problem.transport.velocity = [](const Point& k) { return k; };
  problem.initial = function_state([](const Point&, const Point&) { return 1.0; });
  problem.step = 0.1;
  Solver solver(problem, ranks, clock);
  OutputFolder output(folder / "run", OutputFolder::Mode::fresh, ranks, {});
  output.begin();
  for (int step = 0; step < 3; ++step) {
    write_checkpoint(solver, "", "", output);
    solver.advance();
  }
  Field& history = *solver.state().back();
  if (history.rows().contains(8)) history.row(8)[3] = NAN;
  EXPECT_THROW(write_checkpoint(solver, "", "", output), RunError);
  EXPECT_EQ(list_checkpoints(output, ranks).size(), 2);
  restore_checkpoint(solver, list_checkpoints(output, ranks).front());
  EXPECT_EQ(solver.step(), 2);
}

}  // namespace
}  // namespace wigner
