find_package(pybind11 CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core MODULE NO_EXTRAS ${binding_sources})
trigquad_set_options(_core)
target_link_libraries(_core PRIVATE trigquad)
# The bindings hold no loops, and compile twice as fast so.
target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>)
# As one unit, pybind11 is compiled once and not for each topic.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_target_properties(_core PROPERTIES INSTALL_RPATH "$ORIGIN")

install(TARGETS _core DESTINATION trigquad COMPONENT python)
install(PROGRAMS ${TRIGQUAD_BUNDLED_FFTW} DESTINATION trigquad COMPONENT python)
