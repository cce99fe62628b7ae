# Against an installed frostgrid: cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.22)
project(frostgrid_examples LANGUAGES C CXX)
include(CheckLanguage)

find_package(frostgrid REQUIRED)

add_executable(cirrus cpp/cirrus.cpp)
target_link_libraries(cirrus PRIVATE frostgrid::core)

add_executable(derive_file cpp/derive_file.cpp)
target_link_libraries(derive_file PRIVATE frostgrid::files)

add_executable(sonde c/sonde.c)
target_link_libraries(sonde PRIVATE frostgrid::core)

check_language(Fortran)
if(CMAKE_Fortran_COMPILER AND TARGET frostgrid::fortran)
  enable_language(Fortran)
  add_executable(postprocess fortran/postprocess.f90)
  target_link_libraries(postprocess PRIVATE frostgrid::fortran)
endif()

check_language(CUDA)
if(CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_ARCHITECTURES 80 CACHE STRING "GPU architectures")
  enable_language(CUDA)
  set(CMAKE_CUDA_STANDARD_DEFAULT "") # CMake before 3.25.2 cannot select C++20 for nvcc, so the flag is passed by hand.
  add_executable(resident cuda/resident.cu)
  target_compile_options(resident PRIVATE -std=c++20)
  target_link_libraries(resident PRIVATE frostgrid::core)
endif()
