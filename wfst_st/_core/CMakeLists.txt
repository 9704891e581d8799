cmake_minimum_required(VERSION 3.18...3.31)
project(wfst_st LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_native PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})

if(NOT MSVC)
  # Fused multiply-add rounds differently, so ties would break differently by processor.
  target_compile_options(_native PRIVATE -Wall -Wextra -ffp-contract=off)
endif()

install(TARGETS _native LIBRARY DESTINATION wfst_st/_core)
