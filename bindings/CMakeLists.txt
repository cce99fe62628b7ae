# The C interface is part of frostgrid::core.

if(FROSTGRID_PYTHON)
  add_subdirectory(python)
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
