# Refuses the Windows compilers that cannot build the core, or would build one with wrong results.
# A message that begins with a space is printed as one line.

set(remedy "unset CXX, and pip fetches a Clang for an x86-64 Python; or set it to clang++ or g++ of a recent MinGW with UCRT.")

if(MSVC OR CMAKE_CXX_SIMULATE_ID STREQUAL MSVC)
  message(FATAL_ERROR " Microsoft's compiler cannot build trigquad: ${remedy}")
endif()

# Some MinGW runtimes take the sine from the x87 unit, which loses a digit for each one of the angle.
if(MINGW AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("
    #include <cmath>
    volatile double angle = 1e22;
    int main() { return std::abs(std::sin(angle) + 0.8522008497671888) > 1e-15; }"
    TRIGQUAD_SINE_IS_ACCURATE)
  if(NOT TRIGQUAD_SINE_IS_ACCURATE)
    message(FATAL_ERROR " This MinGW's sine is wrong for large angles: ${remedy}")
  endif()
endif()
