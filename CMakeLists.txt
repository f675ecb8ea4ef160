cmake_minimum_required(VERSION 3.18)
project(commutepool LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(COMMUTEPOOL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
nanobind_add_module(_core NOMINSIZE ${sources})
target_include_directories(_core PRIVATE cpp)

if(MSVC)
  target_compile_definitions(_core PRIVATE NOMINMAX)
else()
  # Without contraction, a seed gives the same plan on processors with and without fused multiply-add.
  target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)
endif()
if(COMMUTEPOOL_SANITIZE)
  target_compile_options(_core PRIVATE -fsanitize=${COMMUTEPOOL_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  target_compile_definitions(_core PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_core PRIVATE -fsanitize=${COMMUTEPOOL_SANITIZE})
endif()

install(TARGETS _core LIBRARY DESTINATION commutepool)
