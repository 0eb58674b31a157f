cmake_minimum_required(VERSION 3.18...3.31)
project(kc LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(KC_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize takes them; they turn asserts on")
option(KC_WERROR "Treat warnings as errors" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_path(GMP_INCLUDE_DIR gmpxx.h)
find_library(GMP_LIBRARY gmp)
if(NOT GMP_INCLUDE_DIR OR NOT GMP_LIBRARY)
  message(FATAL_ERROR "kc needs GMP: apt install libgmp-dev, dnf install gmp-devel, or brew install gmp")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS kc/native/src/*.cpp)
nanobind_add_module(_core NOMINSIZE NOSTRIP ${sources})
target_include_directories(_core PRIVATE kc/native/src)
target_include_directories(_core SYSTEM PRIVATE ${GMP_INCLUDE_DIR})
target_link_libraries(_core PRIVATE Threads::Threads ${GMP_LIBRARY})
# Most sources include these, and parsing them only once saves a fifth of the build.
target_precompile_headers(_core PRIVATE <algorithm> <atomic> <chrono> <functional> <memory> <mutex> <numeric> <optional>
                                        <stdexcept> <string> <unordered_map> <vector>)
# Heuristics compare floating-point scores. Fused multiply-add would make covers depend on the CPU.
target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(_core PRIVATE -mpopcnt)
endif()
if(KC_WERROR)
  target_compile_options(_core PRIVATE -Werror)
endif()
if(KC_SANITIZE)
  target_compile_definitions(_core PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(_core PRIVATE -fsanitize=${KC_SANITIZE} -fno-sanitize-recover=all -g1 -O1 -UNDEBUG)
  # The instrumentation makes GCC take the contents of an empty std::optional for read.
  target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  target_link_options(_core PRIVATE -fsanitize=${KC_SANITIZE})
endif()

install(TARGETS _core LIBRARY DESTINATION kc/native)

# pip compiles the bytecode of a wheel, but not of an editable install, where every start might do it anew.
if(SKBUILD_STATE STREQUAL "editable")
  execute_process(COMMAND ${Python_EXECUTABLE} -m compileall -q ${CMAKE_SOURCE_DIR}/kc)
endif()
