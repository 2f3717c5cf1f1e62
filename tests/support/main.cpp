#include <gtest/gtest.h>

#include "parallel/communicator.hpp"
#include "parallel/mpi_session.hpp"

int main(int argc, char** argv) {
  const wigner::MpiSession session;
  testing::InitGoogleTest(&argc, argv);
  if (!wigner::Communicator::world().is_root()) {
    auto& listeners = testing::UnitTest::GetInstance()->listeners();
    // Only the root reports progress; the others speak up when they fail.
    struct FailurePrinter : testing::EmptyTestEventListener {
      void OnTestPartResult(const testing::TestPartResult& result) override {
        if (result.failed()) std::cerr << result;
      }
    };
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter);
  }
  return RUN_ALL_TESTS();
}
