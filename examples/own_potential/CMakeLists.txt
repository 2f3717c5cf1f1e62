cmake_minimum_required(VERSION 3.21)
project(own_potential LANGUAGES CXX)

find_package(wigner REQUIRED)

add_executable(own_potential main.cpp)
target_link_libraries(own_potential PRIVATE wigner::wigner)
