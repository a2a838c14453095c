# A project of a user's: it finds an installed trigquad, or with -DTRIGQUAD_SOURCE_DIR=... builds one.
cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES CXX)

if(TRIGQUAD_SOURCE_DIR)
  add_subdirectory("${TRIGQUAD_SOURCE_DIR}" trigquad)
else()
  find_package(trigquad REQUIRED)
endif()

add_executable(sech ../../../examples/sech.cpp)
target_link_libraries(sech PRIVATE trigquad::trigquad)

add_executable(noisy_table ../../../examples/noisy_table.cpp)
target_link_libraries(noisy_table PRIVATE trigquad::trigquad)

# A program written against the first release. It must keep working as it is.
add_executable(released released.cpp)
target_link_libraries(released PRIVATE trigquad::trigquad)

find_package(Threads REQUIRED)
find_library(FFTW_LIBRARY fftw3 REQUIRED)
add_executable(beside_fftw beside_fftw.cpp)
target_link_libraries(beside_fftw PRIVATE trigquad::trigquad "${FFTW_LIBRARY}" Threads::Threads)

enable_testing()
add_test(NAME sech COMMAND sech)
# tests/samples/test_example.py has Python print the same.
file(READ noisy_table.txt printed_by_python)
add_test(NAME noisy_table COMMAND noisy_table)
set_tests_properties(noisy_table PROPERTIES PASS_REGULAR_EXPRESSION "${printed_by_python}")
add_test(NAME released COMMAND released)
add_test(NAME beside_fftw COMMAND beside_fftw)
