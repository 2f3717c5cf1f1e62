find_package(GTest REQUIRED)

add_library(wigner_test_main STATIC support/main.cpp)
target_include_directories(wigner_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(wigner_test_main PUBLIC WIGNER_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(wigner_test_main PUBLIC wigner_parallel GTest::gtest GTest::gmock)

# wigner_test(<name> USES <library>... [RANKS <count>...]): every .cpp under this folder, as one
# program. All its tests run on one rank; the suites named Parallel* also run on each of RANKS.
function(wigner_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;RANKS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE wigner_test_main ${arg_USES})
  # GoogleTest's headers cost more to compile than the tests do.
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(test_${name} PRIVATE -O1)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
  foreach(ranks IN LISTS arg_RANKS)
    add_test(NAME ${name}.${ranks}_ranks
             COMMAND ${PROJECT_SOURCE_DIR}/tools/mpi-launch ${ranks} $<TARGET_FILE:test_${name}>
                     --gtest_filter=*Parallel*)
    set_tests_properties(${name}.${ranks}_ranks PROPERTIES TIMEOUT 300 PROCESSORS ${ranks})
    # One node would use shared memory, so one count takes the path of a cluster.
    if(ranks EQUAL 3)
      set_tests_properties(${name}.${ranks}_ranks PROPERTIES ENVIRONMENT WIGNER_EXCHANGE=transpose)
    endif()
  endforeach()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
