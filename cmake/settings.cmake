# What every target of the project is compiled with, and the helpers that make them.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(fmt REQUIRED)

add_library(frostgrid_settings INTERFACE)
target_include_directories(frostgrid_settings INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/kernels/include
                           ${PROJECT_SOURCE_DIR}/host/include)
target_compile_definitions(frostgrid_settings INTERFACE FROSTGRID_VERSION="${PROJECT_VERSION}")
target_link_libraries(frostgrid_settings INTERFACE fmt::fmt TBB::tbb Threads::Threads)

# Only the multiply-adds that the physics spells out are fused, so a cell gets the same bits by every path.
set(cxx_options -ffp-contract=off -fno-fast-math -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND cxx_options -Wno-restrict) # GCC bug 105329: a false alarm inside std::string.
endif()
if(FROSTGRID_WERROR)
  list(APPEND cxx_options -Werror)
endif()
if(FROSTGRID_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  list(APPEND cxx_options ${sanitizers} -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  target_link_options(frostgrid_settings INTERFACE ${sanitizers})
endif()
if(FROSTGRID_FUZZ)
  list(APPEND cxx_options -fsanitize=fuzzer-no-link)
endif()
target_compile_options(frostgrid_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${cxx_options}>")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

if(NOT FROSTGRID_SANITIZE)
  set(vectorize_options "$<$<NOT:$<CONFIG:Debug>>:-O3;-fno-trapping-math>")
endif()

# What a program links ahead of the GPU path, in this order.
set(program_parts frostgrid_cli frostgrid_pipeline frostgrid_evaluator)

# A private part of the libraries and programs.
function(frostgrid_part name)
  add_library(${name} STATIC ${ARGN})
  target_link_libraries(${name} PUBLIC frostgrid_settings)
endfunction()

# A public shared library that holds the whole of some parts, and exports only what is marked FROSTGRID_API.
function(frostgrid_shared_library name output)
  cmake_parse_arguments(arg "" "" "WHOLE;NEEDS" ${ARGN})
  add_library(frostgrid_${name} SHARED)
  add_library(frostgrid::${name} ALIAS frostgrid_${name})
  foreach(part IN LISTS arg_WHOLE)
    target_sources(frostgrid_${name} PRIVATE $<TARGET_OBJECTS:${part}>)
  endforeach()
  target_link_libraries(frostgrid_${name} PUBLIC ${arg_NEEDS} PRIVATE ${arg_WHOLE})
  set(symbols ${PROJECT_SOURCE_DIR}/cmake/exports.map)
  target_link_options(frostgrid_${name} PRIVATE LINKER:--version-script=${symbols} LINKER:--exclude-libs,ALL)
  set_target_properties(frostgrid_${name} PROPERTIES OUTPUT_NAME ${output} EXPORT_NAME ${name} LINKER_LANGUAGE CXX
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH "$ORIGIN"
                        LINK_DEPENDS ${symbols})
endfunction()
