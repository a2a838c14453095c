# Finds the system's FFTW in double and single precision, as trigquad::fftw3 and trigquad::fftw3f.
# Distributions ship no CMake package for it. Set CMAKE_PREFIX_PATH for an unusual place.

find_library(TRIGQUAD_fftw3_LIBRARY fftw3)
find_library(TRIGQUAD_fftw3f_LIBRARY fftw3f)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(TrigquadFFTW
  REQUIRED_VARS TRIGQUAD_fftw3_LIBRARY TRIGQUAD_fftw3f_LIBRARY
  FAIL_MESSAGE "Found no FFTW 3: apt install libfftw3-dev, dnf install fftw-devel or brew install fftw")

foreach(name IN ITEMS fftw3 fftw3f)
  if(TrigquadFFTW_FOUND AND NOT TARGET trigquad::${name})
    add_library(trigquad::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(trigquad::${name} PROPERTIES
      IMPORTED_LOCATION "${TRIGQUAD_${name}_LIBRARY}")
  endif()
endforeach()
