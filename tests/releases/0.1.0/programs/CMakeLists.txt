cmake_minimum_required(VERSION 3.21)
project(released_programs LANGUAGES CXX)

find_package(wigner 0.1 REQUIRED)

foreach(program own_potential every_call)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE wigner::wigner)
endforeach()
