cmake_minimum_required(VERSION 3.18)
project(hirsch LANGUAGES NONE)

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER OR (WIN32 AND NOT MINGW))
  message(WARNING "No GCC or Clang was found: hirsch will run on its much slower NumPy kernel.")
  return()
endif()
enable_language(CXX)

find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
if(NOT Python_Development.Module_FOUND)
  message(WARNING "Python's headers are missing: hirsch will run on its much slower NumPy kernel.")
  return()
endif()
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

option(HIRSCH_SANITIZE "Stop at the first error that AddressSanitizer or UBSan finds" OFF)
if(HIRSCH_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
else()
  # The sweeps are unrolled in their source, so -O3 would only add to the build's time.
  set(tuned_by_hand -O2 -ftree-vectorize)
endif()

nanobind_add_module(_native NOMINSIZE module.cpp threads.cpp)
# As one unit, nanobind's own sources parse their headers once.
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(nanobind-static PRIVATE -O1)
target_link_libraries(_native PRIVATE Threads::Threads)
install(TARGETS _native LIBRARY DESTINATION hirsch/kernels)

# One source, compiled for each instruction set. Baseline is linked first, so that where both
# hold a copy of a standard-library function the portable one is kept.
function(add_unit name source)
  add_library(${name} OBJECT ${source})
  # Lanes outside the matrix hold junk, which may wrap around.
  target_compile_options(${name} PRIVATE -fwrapv -Wall -Wextra ${ARGN})
  target_sources(_native PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

function(add_loops isa)
  add_unit(${isa} loops.cpp -DHIRSCH_ISA=${isa} ${ARGN})
  add_unit(${isa}_bytes sweeps.cpp -DHIRSCH_ISA=${isa} ${tuned_by_hand} ${ARGN})
  add_unit(${isa}_wide sweeps.cpp -DHIRSCH_ISA=${isa} -DHIRSCH_WIDE_LANES ${tuned_by_hand} ${ARGN})
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  add_loops(baseline -O1)  # few x86 CPUs still need it
  add_loops(avx2 -mavx2 -mbmi -mbmi2 -mlzcnt)
  target_compile_definitions(_native PRIVATE HIRSCH_AVX2)
else()
  add_loops(baseline)
endif()
add_unit(pieces pieces.cpp ${tuned_by_hand})
