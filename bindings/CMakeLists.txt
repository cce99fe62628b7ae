# The C interface is part of frostgrid::core.

if(SKBUILD)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(nanobind CONFIG REQUIRED)
  nanobind_add_module(_core NOMINSIZE python/arrays.cpp python/dataset.cpp python/module.cpp)
  get_target_property(nanobind_headers nanobind-static INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(_core SYSTEM PRIVATE ${nanobind_headers})
  target_link_libraries(_core PRIVATE ${program_parts} frostgrid_gpu)
  target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
  install(TARGETS _core LIBRARY DESTINATION frostgrid)
  return()
endif()

include(CheckLanguage)
if(FROSTGRID_FORTRAN)
  check_language(Fortran)
endif()
if(FROSTGRID_FORTRAN AND CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_library(frostgrid_fortran STATIC fortran/frostgrid.F90)
  add_library(frostgrid::fortran ALIAS frostgrid_fortran)
  set_target_properties(frostgrid_fortran PROPERTIES EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${PROJECT_BINARY_DIR}/modules)
  target_include_directories(frostgrid_fortran INTERFACE $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/modules>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/frostgrid/fortran>)
  target_link_libraries(frostgrid_fortran PUBLIC frostgrid_core)
  target_compile_options(frostgrid_fortran PRIVATE
                         $<$<AND:$<BOOL:${FROSTGRID_WERROR}>,$<Fortran_COMPILER_ID:GNU>>:-std=f2018 -Wall -Werror>)
endif()
