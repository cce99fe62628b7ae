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
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # What is installed then runs without the modules that it was built with.
endif()

add_library(frostgrid_settings INTERFACE)
target_include_directories(frostgrid_settings INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/kernels/include
                           ${PROJECT_SOURCE_DIR}/host/include)
target_link_libraries(frostgrid_settings INTERFACE found::fmt found::oneTBB Threads::Threads)

# Only the multiply-adds that the physics spells out are fused, so a cell gets the same bits by every path.
set(cxx_options -ffp-contract=off -fno-fast-math -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND cxx_options -Wno-restrict) # GCC bug 105329: a false alarm inside std::string.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND cxx_options -Wno-subobject-linkage) # It takes the sources of a unit for headers.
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

# At -O1, code that sees no cells compiles in two thirds of the time, and a run takes hardly longer.
set(FROSTGRID_COLD_OPTIMIZATION -O1 CACHE STRING "For code that sees no cells")
mark_as_advanced(FROSTGRID_COLD_OPTIMIZATION)
# A target's FROSTGRID_KIND chooses its options. They come last, or -fno-fast-math would undo one of them.
set(options_VECTORIZED -O3 -fno-trapping-math) # Loops over every cell, which are left to the compiler's vectorizer.
set(large_heap "")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(large_heap --param=ggc-min-heapsize=1000000) # kB. Where it optimizes little, GCC spends a sixth on freeing memory.
endif()
set(options_COLD ${FROSTGRID_COLD_OPTIMIZATION} ${large_heap})
if(NOT FROSTGRID_SANITIZE)
  foreach(kind VECTORIZED COLD)
    set(applies "$<AND:$<NOT:$<CONFIG:Debug>>,$<STREQUAL:$<TARGET_PROPERTY:FROSTGRID_KIND>,${kind}>>")
    target_compile_options(frostgrid_settings INTERFACE "$<${applies}:${options_${kind}}>")
  endforeach()
endif()

# What a program links ahead of the GPU path, in this order.
set(program_parts frostgrid_cli frostgrid_pipeline frostgrid_evaluator)

# Compiles a target's sources as one translation unit. Most of their time goes to the same headers and templates.
function(frostgrid_as_one_unit target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# A private part of the libraries and programs.
function(frostgrid_part name)
  add_library(${name} STATIC ${ARGN})
  target_link_libraries(${name} PUBLIC frostgrid_settings)
  frostgrid_as_one_unit(${name})
endfunction()

# A further unit of a part, which is VECTORIZED or COLD. It takes the libraries and definitions that the part has so far.
function(frostgrid_unit part name kind)
  add_library(${part}_${name} OBJECT ${ARGN})
  get_property(libraries TARGET ${part} PROPERTY LINK_LIBRARIES)
  get_property(definitions TARGET ${part} PROPERTY COMPILE_DEFINITIONS)
  target_link_libraries(${part}_${name} PRIVATE ${libraries})
  target_compile_definitions(${part}_${name} PRIVATE ${definitions})
  set_target_properties(${part}_${name} PROPERTIES FROSTGRID_KIND ${kind})
  frostgrid_as_one_unit(${part}_${name})
  target_sources(${part} PRIVATE $<TARGET_OBJECTS:${part}_${name}>)
endfunction()

# A target that builds those of some others that exist.
function(frostgrid_goal name)
  add_custom_target(${name})
  foreach(target IN LISTS ARGN)
    if(TARGET ${target})
      add_dependencies(${name} ${target})
    endif()
  endforeach()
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
  if(NOT FROSTGRID_SANITIZE)
    target_link_options(frostgrid_${name} PRIVATE LINKER:--no-undefined)
  endif()
  set_target_properties(frostgrid_${name} PROPERTIES OUTPUT_NAME ${output} EXPORT_NAME ${name} LINKER_LANGUAGE CXX
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH "$ORIGIN"
                        LINK_DEPENDS ${symbols})
endfunction()
