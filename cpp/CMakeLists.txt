# As on Apple's ARM processors. The tests' references keep their width.
set(narrowing $<$<BOOL:${TRIGQUAD_NARROW_LONG_DOUBLE}>:-mlong-double-64>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE simd_sources CONFIGURE_DEPENDS src/*.simd.cpp)
list(REMOVE_ITEM sources ${simd_sources})

if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/platform/(posix|linux|macos)\\.cpp$")
elseif(APPLE)
  list(FILTER sources EXCLUDE REGEX "/platform/(windows|linux)\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "/platform/(windows|macos)\\.cpp$")
endif()
if(trigquad_has_fftw)
  list(FILTER sources EXCLUDE REGEX "/without_fftw\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "/fftw\\.cpp$")
endif()

add_library(trigquad ${sources})
add_library(trigquad::trigquad ALIAS trigquad)
set_target_properties(trigquad PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
trigquad_set_options(trigquad)
target_include_directories(trigquad INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(trigquad PRIVATE TRIGQUAD_VERSION="${PROJECT_VERSION}")
# Double-double arithmetic needs every operation rounded as written, whatever a host's flags.
target_compile_options(trigquad PRIVATE -fno-fast-math -ffp-contract=off ${narrowing})
# Reading the standard library would be two fifths of the time for each file.
target_precompile_headers(trigquad PRIVATE <algorithm> <array> <atomic> <bit> <cmath> <complex>
  <functional> <map> <memory> <mutex> <numbers> <numeric> <optional> <ranges> <span> <sstream> <vector>)
# For pip, each folder is compiled as one unit, which saves a third of the time again.
if(SKBUILD)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    file(RELATIVE_PATH folder "${CMAKE_CURRENT_SOURCE_DIR}/src" "${folder}")
    string(MAKE_C_IDENTIFIER "${folder}" unit)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${unit})
  endforeach()
  set_target_properties(trigquad PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(trigquad PRIVATE -Wno-shadow)  # a file's names are not another's to shadow
endif()
target_link_libraries(trigquad PRIVATE Threads::Threads)
if(trigquad_has_fftw)
  target_link_libraries(trigquad PRIVATE trigquad::fftw3 trigquad::fftw3f)
endif()

# Each *.simd.cpp is compiled once a level; src/base/simd/dispatch.hpp picks one at run time.
function(trigquad_add_simd_level level)
  add_library(trigquad_${level} OBJECT ${simd_sources})
  trigquad_set_options(trigquad_${level})
  target_compile_definitions(trigquad_${level} PRIVATE TRIGQUAD_LEVEL=${level})
  target_compile_options(trigquad_${level} PRIVATE -fno-fast-math -ffp-contract=fast -fno-math-errno
    ${narrowing} ${ARGN})
  target_sources(trigquad PRIVATE $<TARGET_OBJECTS:trigquad_${level}>)
endfunction()

trigquad_add_simd_level(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND NOT TRIGQUAD_BASELINE_ONLY)
  target_compile_definitions(trigquad PUBLIC $<BUILD_INTERFACE:TRIGQUAD_AVX>)
  # GCC on Windows spills AVX registers to a stack that it has not aligned (its bug 54412).
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-Wa,-muse-unaligned-vector-move)
  endif()
  trigquad_add_simd_level(avx2 -mavx2 -mfma)
  if(TRIGQUAD_EMULATE_AVX512)
    trigquad_add_simd_level(avx512 -mavx2 -mfma)
    set_property(SOURCE src/base/simd/dispatch.cpp PROPERTY COMPILE_DEFINITIONS TRIGQUAD_EMULATE_AVX512)
  else()
    trigquad_add_simd_level(avx512 -mavx2 -mfma -mavx512f -mavx512dq -mavx512vl)
  endif()
endif()
