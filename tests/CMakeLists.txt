if(FROSTGRID_FUZZ)
  add_subdirectory(fuzz)
  return()
endif()

include(GoogleTest)

function(frostgrid_test name)
  cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  frostgrid_as_one_unit(${name})
  target_compile_definitions(${name} PRIVATE FROSTGRID_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -O0 ${large_heap}) # Quick to build; the product is not in here.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  gtest_discover_tests(${name} TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES ENVIRONMENT "RC_PARAMS=seed=20050101 max_success=60")
endfunction()

frostgrid_test(core
  SOURCES core/backends_test.cpp core/calls_test.cpp core/c_scalars_test.cpp core/decoding_test.cpp core/edge_cases_test.cpp
          core/engines_test.cpp core/environment_test.cpp core/fits_test.cpp core/properties_test.cpp
          core/scaling_test.cpp core/science_test.cpp core/tables_test.cpp core/tiles_test.cpp
  LIBRARIES frostgrid_c frostgrid_evaluator frostgrid_gpu rapidcheck)
target_compile_options(core PRIVATE -Dalways_inline=) # With their inlining forced, the scalar functions compile slowly.

get_property(simd_objects GLOBAL PROPERTY frostgrid_simd_objects)
list(JOIN simd_objects "$<SEMICOLON>" simd_objects)
add_test(NAME simd_symbols COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJECTS=${simd_objects}
         -P ${CMAKE_CURRENT_SOURCE_DIR}/core/check_symbols.cmake)

if(FROSTGRID_FILES)
  frostgrid_test(io SOURCES io/reader_test.cpp io/sums_test.cpp io/values_test.cpp
                 LIBRARIES ${program_parts} frostgrid_gpu rapidcheck)
  frostgrid_test(find
    SOURCES find/check_test.cpp find/choose_test.cpp find/describe_test.cpp find/level_text_test.cpp
            find/manual_test.cpp find/memory_source.cpp find/origin_test.cpp find/pressure_test.cpp
    LIBRARIES ${program_parts} frostgrid_gpu)

  foreach(preloaded call_counter faulty_file_system)
    add_library(${preloaded} MODULE support/${preloaded}.cpp)
    target_link_libraries(${preloaded} PRIVATE ${CMAKE_DL_LIBS})
    set_target_properties(${preloaded} PROPERTIES CXX_VISIBILITY_PRESET default
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  endforeach()
endif()

if(TARGET frostgrid_cuda_headers)
  add_subdirectory(gpu)
else()
  add_test(NAME gpu COMMAND ${CMAKE_COMMAND} -E echo "skipped: the tests of the GPU path need the CUDA Toolkit's headers")
  set_tests_properties(gpu PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
endif()

# What the everyday tests run: all but the benchmarks, the shared libraries and the manual pages.
function(frostgrid_targets_under folder)
  get_directory_property(own DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  list(APPEND tested ${own})
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(subfolder IN LISTS subfolders)
    frostgrid_targets_under(${subfolder})
  endforeach()
  set(tested ${tested} PARENT_SCOPE)
endfunction()
frostgrid_targets_under(${CMAKE_CURRENT_SOURCE_DIR})
frostgrid_goal(tested ${tested} frostgrid frostgrid-mpi frostgrid-sample _core)
