file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(trigquad_tests ${test_sources})
trigquad_set_options(trigquad_tests)
target_link_libraries(trigquad_tests PRIVATE trigquad Threads::Threads)

# A level that the processor lacks falls back to the best that it has.
foreach(topic IN ITEMS dct ndct rule chebyshev integrals)
  foreach(level IN ITEMS baseline avx2 avx512)
    add_test(NAME ${topic}.${level} COMMAND trigquad_tests ${topic})
    set_tests_properties(${topic}.${level} PROPERTIES ENVIRONMENT TRIGQUAD_SIMD=${level})
  endforeach()
endforeach()
add_test(NAME window COMMAND trigquad_tests window)
add_test(NAME threads COMMAND trigquad_tests threads)
