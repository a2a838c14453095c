# Sets trigquad_has_system_fftw if the system has an FFTW that this build can link.

find_package(TrigquadFFTW)
set(trigquad_has_system_fftw ${TrigquadFFTW_FOUND})

# An extension is a shared library. That cannot take FFTW's own default, a static one without -fPIC.
if(TrigquadFFTW_FOUND AND TRIGQUAD_PYTHON)
  include(CheckCXXSourceCompiles)
  include(CMakePushCheckState)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_FLAGS -fPIC)
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared)
  set(CMAKE_REQUIRED_LIBRARIES trigquad::fftw3 trigquad::fftw3f)
  unset(TRIGQUAD_FFTW_LINKS CACHE)  # another may have been installed since
  check_cxx_source_compiles([[
    extern "C" void fftw_cleanup(), fftwf_cleanup();
    int main() { fftw_cleanup(), fftwf_cleanup(); }]]
    TRIGQUAD_FFTW_LINKS)
  cmake_pop_check_state()
  set(trigquad_has_system_fftw ${TRIGQUAD_FFTW_LINKS})
endif()
