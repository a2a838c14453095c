# Installs the core and its headers, for find_package(trigquad).

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(TRIGQUAD_BUNDLED_FFTW)
  message(FATAL_ERROR "The C++ library links the system's FFTW: set TRIGQUAD_SYSTEM_FFTW=ON")
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/trigquad")
install(TARGETS trigquad EXPORT trigquadTargets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY cpp/include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT trigquadTargets NAMESPACE trigquad:: DESTINATION "${package_dir}")

get_target_property(library_type trigquad TYPE)
configure_package_config_file(cmake/trigquadConfig.cmake.in trigquadConfig.cmake
  INSTALL_DESTINATION "${package_dir}")
write_basic_package_version_file(trigquadConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/trigquadConfig.cmake"
  "${PROJECT_BINARY_DIR}/trigquadConfigVersion.cmake"
  cmake/FindTrigquadFFTW.cmake
  DESTINATION "${package_dir}")
