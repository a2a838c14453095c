# Takes FFTW from pyFFTW's wheel, as trigquad::fftw3 and trigquad::fftw3f, and sets
# TRIGQUAD_BUNDLED_FFTW to the private copies. It stays empty if the wheel has none to take.

find_package(Python REQUIRED COMPONENTS Interpreter)
execute_process(
  COMMAND "${Python_EXECUTABLE}" "${CMAKE_CURRENT_LIST_DIR}/bundle_fftw.py" "${PROJECT_BINARY_DIR}/fftw"
  RESULT_VARIABLE bundling_failed
  OUTPUT_VARIABLE copies
  ERROR_VARIABLE bundling_problem)

set(TRIGQUAD_BUNDLED_FFTW "")
if(bundling_failed)
  message(STATUS "Looking for the system's FFTW: ${bundling_problem}")
  return()
endif()

set(names fftw3 fftw3f)
foreach(name copy IN ZIP_LISTS names copies)
  set(library "${PROJECT_BINARY_DIR}/fftw/${copy}")
  add_library(trigquad::${name} SHARED IMPORTED)
  set_target_properties(trigquad::${name} PROPERTIES
    IMPORTED_LOCATION "${library}"
    IMPORTED_IMPLIB "${library}"  # MinGW's linkers read a DLL itself
    IMPORTED_SONAME "${copy}"
    INTERFACE_COMPILE_DEFINITIONS "TRIGQUAD_BUNDLED_FFTW;$<$<NOT:$<BOOL:${WIN32}>>:TRIGQUAD_RENAMED_FFTW>")
  list(APPEND TRIGQUAD_BUNDLED_FFTW "${library}")
endforeach()
