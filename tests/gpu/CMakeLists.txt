set(cuda_sources ${PROJECT_SOURCE_DIR}/kernels/cuda)

add_library(gpu_suite OBJECT gpu_test.cpp)
target_link_libraries(gpu_suite PUBLIC frostgrid_evaluator frostgrid_cuda_headers GTest::gmock)
target_compile_options(gpu_suite PRIVATE -O0 ${large_heap})

# The sums on the host are part of the file pipeline.
add_library(sums_suite INTERFACE)
if(FROSTGRID_FILES)
  add_library(sums_tests OBJECT sums_test.cpp)
  target_link_libraries(sums_tests PUBLIC frostgrid_pipeline GTest::gmock)
  target_compile_options(sums_tests PRIVATE -O0 ${large_heap})
  target_link_libraries(sums_suite INTERFACE $<TARGET_OBJECTS:sums_tests> sums_tests)
endif()

# The product asks the driver one thing by its name, so the stand-in runtime has that name, and is found first.
add_library(fake_runtime SHARED fake_runtime.cpp)
target_link_libraries(fake_runtime PUBLIC frostgrid_settings frostgrid_cuda_headers)
target_link_options(fake_runtime INTERFACE LINKER:--disable-new-dtags)
set_target_properties(fake_runtime PROPERTIES OUTPUT_NAME cuda SOVERSION 1 CXX_VISIBILITY_PRESET default
                      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# The command, on one of the two kinds of kernel.
function(program_on name)
  if(FROSTGRID_FILES)
    add_executable(${name} ${PROJECT_SOURCE_DIR}/host/cli/main.cpp)
    target_link_libraries(${name} PRIVATE ${program_parts} ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  endif()
endfunction()

if(FROSTGRID_HAS_CUDA)
  frostgrid_test(gpu LIBRARIES gpu_suite sums_suite frostgrid_evaluator frostgrid_gpu)
  add_subdirectory(ptx)
endif()
if(TARGET ptx AND NOT FROSTGRID_LONG_TESTS)
  return()
endif()

# The product's GPU code, less its staging, with the kernels as host code.
add_library(fake_gpu OBJECT host_fold.cpp host_kernels.cpp host_reductions.cpp ${cuda_sources}/device_table.cpp
            ${cuda_sources}/enqueue.cpp ${cuda_sources}/enqueue_fold.cpp ${cuda_sources}/fold_check.cpp
            ${cuda_sources}/handles.cpp ${cuda_sources}/survey.cpp)
target_link_libraries(fake_gpu PUBLIC fake_runtime ${CMAKE_DL_LIBS})
target_compile_definitions(fake_gpu PRIVATE FROSTGRID_CUDA_ARCHITECTURES=80,100 FROSTGRID_CUDA_MACHINE_CODES=80,100)
# With their inlining forced, the kernels take minutes to compile under the sanitizers.
set_source_files_properties(host_kernels.cpp PROPERTIES COMPILE_OPTIONS
                            "-O1;-Dalways_inline=;$<$<BOOL:${FROSTGRID_SANITIZE}>:-fno-sanitize-address-use-after-scope;-g0>")
add_library(staging OBJECT ${cuda_sources}/staging.cpp)
target_link_libraries(staging PUBLIC frostgrid_settings frostgrid_cuda_headers)

frostgrid_test(fake_gpu_test SOURCES host_side_test.cpp LIBRARIES gpu_suite sums_suite fake_gpu staging)
program_on(frostgrid-fake-gpu fake_gpu staging)
if(TARGET frostgrid-mpi)
  add_executable(frostgrid-mpi-fake-gpu)
  target_link_libraries(frostgrid-mpi-fake-gpu PRIVATE frostgrid_ranks ${program_parts} fake_gpu staging)
  set_target_properties(frostgrid-mpi-fake-gpu PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
endif()

# The stand-in must be able to fail: each of these takes one line out of the staging, and the suite has to notice.
function(mutant name line)
  file(READ ${cuda_sources}/staging.cpp source)
  string(REPLACE "${line}" "" mutated "${source}")
  if(mutated STREQUAL source)
    message(FATAL_ERROR "staging.cpp no longer has the line that the mutant ${name} removes")
  endif()
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "${mutated}" @ONLY)
  add_executable(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE gpu_suite fake_gpu GTest::gtest_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME mutant.${name} COMMAND ${name} --gtest_filter=Gpu/0.StagesEveryLayout*)
  set_tests_properties(mutant.${name} PROPERTIES PASS_REGULAR_EXPRESSION "\\[  FAILED  \\]")
endfunction()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${cuda_sources}/staging.cpp)
mutant(no_synchronization "stream_.wait()")
mutant(early_reuse "slot.retire(progress)")
