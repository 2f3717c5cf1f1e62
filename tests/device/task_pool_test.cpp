#include "device/studies/task_pool.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Work = decltype(TaskPool::Hooks::work);

TaskPool pool_for(Work work) {
  return {Communicator::world(),
          {std::move(work), [] { return StopReason::none; }, [](const std::string&) {}}};
}

TaskPool::Order order_of(const std::string& task, TaskPool::Handler then, Index crew = 1) {
  return {[task] { return task; }, std::move(then), crew};
}

void ignore(const std::string&) {}

TEST(ParallelTaskPool, DoesEachWantedTaskOnceAndThoseThatTheirResultsAdd) {
  TaskPool pool = pool_for([](const std::string& task, const Crew&) { return task + "!"; });
  std::vector<std::string> results;
  const TaskPool::Handler take = [&](const std::string& result) {
    results.push_back(result);
    if (result.size() < 4) pool.submit(0, order_of(result, take));
  };
  const StopReason stop = pool.run([&] {
    for (const char* task : {"a", "b", "c", "d"}) pool.submit(1, order_of(task, take));
    pool.submit(2, {[] { return std::nullopt; }, take});
  });
  EXPECT_EQ(stop, StopReason::none);
  if (!Communicator::world().is_root()) return;
  EXPECT_EQ(results.size(), 12);
  EXPECT_EQ(std::ranges::count(results, "c!!!"), 1);
}

TEST(ParallelTaskPool, SpareRanksJoinATaskAndShareItsParts) {
  TaskPool pool = pool_for([](const std::string&, const Crew& crew) {
    // Long enough for MPI not to buffer it.
    constexpr Index block = 50000;
    const auto owner = [&](Index part) { return part % crew.size; };
    std::vector<Index> values(6 * block);
    for (Index i = 0; i < std::ssize(values); ++i) {
      if (owner(i / block) == crew.place) values[i] = crew.place + 1;
    }
    crew.share(std::span(values), block, owner);
    return std::to_string(std::reduce(values.begin(), values.end()) / block);
  });
  std::vector<std::string> sums;
  const TaskPool::Handler take = [&](const std::string& sum) {
    sums.push_back(sum);
    if (sums.size() < 3) pool.submit(0, order_of("", take, 3));
  };
  pool.run([&] { pool.submit(0, order_of("", take, 3)); });
  if (!Communicator::world().is_root()) return;
  const int members = std::min(Communicator::world().size(), 3);
  EXPECT_EQ(sums, std::vector(3, std::to_string(3 * (members + 1))));
}

TEST(ParallelTaskPool, AFailureEndsAllRanksAndDropsTheEndlessTasks) {
  TaskPool* running = nullptr;
  TaskPool pool = pool_for([&](const std::string& task, const Crew&) -> std::string {
    while (task == "endless") running->poll();
    throw InputError("no");
  });
  running = &pool;
  const auto start = [&] {
    for (const char* task : {"bad", "endless", "endless", "endless"}) {
      pool.submit(0, order_of(task, ignore));
    }
  };
  EXPECT_THROW(pool.run(start), InputError);
}

TEST(ParallelTaskPool, AMemberThatFailsOrLeavesEarlyEndsItsCrew) {
  if (Communicator::world().size() == 1) GTEST_SKIP() << "a crew takes two ranks";
  for (const Index quitter : {0, 1}) {
    for (const bool fails : {true, false}) {
      TaskPool pool = pool_for([&](const std::string&, const Crew& crew) -> std::string {
        if (crew.place == quitter && fails) throw RunError("no");
        std::vector<double> values(crew.size * 50000);
        if (crew.place != quitter) crew.share(std::span(values), 50000, std::identity());
        return {};
      });
      EXPECT_THROW(pool.run([&] { pool.submit(0, order_of("", ignore, 3)); }), RunError);
    }
  }
}

}  // namespace
}  // namespace wigner
