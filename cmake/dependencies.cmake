# All that the chosen parts need, but for the CUDA Toolkit. Each library becomes a target found::NAME.
include(${CMAKE_CURRENT_LIST_DIR}/find.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/hdf5.cmake)
include(CheckLanguage)

if((CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14))
  frostgrid_lacks(required C++20 "GCC 11, clang 14 or later, named by CXX, and not ${CMAKE_CXX_COMPILER_VERSION}")
endif()
find_package(Threads REQUIRED)

frostgrid_find(fmt VERSION 8 WAYS package pkg_config PACKAGE fmt TARGETS fmt::fmt MODULES fmt)
frostgrid_find(oneTBB VERSION 2021 WAYS package pkg_config PACKAGE TBB TARGETS TBB::tbb MODULES tbb)
frostgrid_find(Highway VERSION 1.0 WAYS pkg_config package PACKAGE hwy TARGETS hwy::hwy MODULES libhwy)

if(FROSTGRID_FILES)
  # The CMake packages of NetCDF and HDF5 come last: they ask for the headers of all that they were built with.
  frostgrid_find(NetCDF VERSION 4.6 WAYS pkg_config files package MODULES netcdf HEADER netcdf.h LIBRARY netcdf
                 PACKAGE netCDF TARGETS netCDF::netcdf)
  frostgrid_find_hdf5()
  frostgrid_find(libdeflate WAYS pkg_config files PACKAGE libdeflate MODULES libdeflate
                 HEADER libdeflate.h LIBRARY deflate)
  frostgrid_find(ISA-L WAYS pkg_config files PACKAGE ISAL MODULES libisal HEADER isa-l/igzip_lib.h LIBRARY isal
                 WITHOUT "--deflate 1 is slower")
  frostgrid_find(libaec WAYS files PACKAGE libaec HEADER szlib.h LIBRARY sz
                 WITHOUT "szip is decoded on one thread, and GRIB's CCSDS more slowly")
  # By its files, as it is loaded and not linked.
  frostgrid_find(ecCodes WAYS files PACKAGE eccodes HEADER eccodes.h LIBRARY libeccodes${CMAKE_SHARED_LIBRARY_SUFFIX}
                 WITHOUT "GRIB is not read")
  frostgrid_find(UDUNITS WAYS pkg_config files PACKAGE udunits MODULES udunits
                 HEADER udunits2.h SUBFOLDERS udunits2 LIBRARY udunits2)
  frostgrid_find(JSON VERSION 3.10 WAYS package pkg_config PACKAGE nlohmann_json TARGETS nlohmann_json::nlohmann_json
                 MODULES nlohmann_json)
  frostgrid_find(CLI11 VERSION 2 WAYS package pkg_config PACKAGE CLI11 TARGETS CLI11::CLI11 MODULES CLI11)
endif()

if(FROSTGRID_FILES AND FROSTGRID_MPI)
  find_package(MPI QUIET COMPONENTS C)
  if(NOT MPI_C_FOUND)
    frostgrid_lacks(optional MPI "there is no frostgrid-mpi")
  endif()
endif()

if(FROSTGRID_FORTRAN)
  if(NOT CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE) # One may have been installed since.
  endif()
  check_language(Fortran)
  if(NOT CMAKE_Fortran_COMPILER)
    frostgrid_lacks(optional Fortran "there is no Fortran module")
  endif()
endif()

if(FROSTGRID_PYTHON)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
  if(NOT Python_FOUND)
    frostgrid_lacks(required Python "3.10 or later, with its headers")
  endif()
endif()

if(FROSTGRID_BENCH)
  frostgrid_find(Benchmark WAYS package pkg_config PACKAGE benchmark TARGETS benchmark::benchmark MODULES benchmark
                 WITHOUT "there is no frostgrid-bench")
endif()

if(FROSTGRID_TESTS)
  frostgrid_find(GoogleTest WAYS package PACKAGE GTest TARGETS GTest::gmock)
  frostgrid_find(RapidCheck WAYS package PACKAGE rapidcheck TARGETS rapidcheck)
endif()

get_property(required GLOBAL PROPERTY frostgrid_required)
if(required AND NOT PKG_CONFIG_FOUND)
  frostgrid_lacks(required pkg-config "by which some of the others are found")
endif()
frostgrid_report_missing()
