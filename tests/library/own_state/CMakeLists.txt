cmake_minimum_required(VERSION 3.21)
project(own_state LANGUAGES CXX)

find_package(wigner REQUIRED)

add_executable(own_state own_state.cpp)
target_link_libraries(own_state PRIVATE wigner::wigner)
