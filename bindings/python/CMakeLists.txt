execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG REQUIRED)

# From Python 3.12 on, one module serves every later version.
nanobind_add_module(_core NOMINSIZE STABLE_ABI arrays.cpp blocks.cpp dataset.cpp module.cpp shortcut.cpp source.cpp tables.cpp)
frostgrid_as_one_unit(_core)
get_target_property(linked _core LINK_LIBRARIES)
list(FILTER linked INCLUDE REGEX "^nanobind-static")
foreach(library IN LISTS linked)
  frostgrid_as_one_unit(${library}) # As nanobind's own nb_combined.cpp does.
endforeach()
target_include_directories(_core SYSTEM PRIVATE ${NB_DIR}/include)
target_link_libraries(_core PRIVATE ${program_parts} frostgrid_gpu)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION frostgrid)
  return()
endif()

# A package to import from the build folder.
set(package ${PROJECT_BINARY_DIR}/python/frostgrid)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS frostgrid/*.py frostgrid/*.pyi frostgrid/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()
