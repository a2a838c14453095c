find_package(pybind11 CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
add_library(trigquad_bindings OBJECT ${binding_sources})
trigquad_set_options(trigquad_bindings)
target_link_libraries(trigquad_bindings PRIVATE pybind11::module)
# The bindings hold no loops, and compile twice as fast so.
target_compile_options(trigquad_bindings PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(trigquad_bindings PRIVATE
  $<TARGET_PROPERTY:trigquad,INTERFACE_COMPILE_DEFINITIONS>)
# As one unit, pybind11 is compiled once and not for each topic.
set_target_properties(trigquad_bindings PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

pybind11_add_module(_core MODULE NO_EXTRAS $<TARGET_OBJECTS:trigquad_bindings>)
target_link_libraries(_core PRIVATE trigquad)
set_target_properties(_core PROPERTIES INSTALL_RPATH "$ORIGIN")
if(trigquad_has_system_fftw)  # it may lie where the loader does not look
  set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
if(MINGW)  # the wheel must need none of the compiler's DLLs
  target_link_options(_core PRIVATE
    $<IF:$<CXX_COMPILER_ID:GNU>,-static,-static-libstdc++> -static-libgcc)
endif()

install(TARGETS _core DESTINATION trigquad COMPONENT python)
install(PROGRAMS ${TRIGQUAD_BUNDLED_FFTW} DESTINATION trigquad COMPONENT python)
