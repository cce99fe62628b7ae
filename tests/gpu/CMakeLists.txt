set(cuda_sources ${PROJECT_SOURCE_DIR}/kernels/cuda)

add_library(gpu_suite OBJECT gpu_test.cpp)
target_link_libraries(gpu_suite PUBLIC frostgrid_evaluator frostgrid_cuda_headers GTest::gmock)
target_compile_options(gpu_suite PRIVATE -O0)
if(FROSTGRID_HAS_CUDA)
  frostgrid_test(gpu LIBRARIES gpu_suite frostgrid_evaluator frostgrid_gpu)
  add_test(NAME ptx COMMAND ${CMAKE_COMMAND} -DNVCC=${CMAKE_CUDA_COMPILER} -DSOURCE=${PROJECT_SOURCE_DIR}
           -P ${CMAKE_CURRENT_SOURCE_DIR}/check_ptx.cmake)
endif()

# The product's GPU code, less its staging, on the stand-in runtime.
add_library(fake_gpu OBJECT fake_runtime.cpp host_kernels.cpp host_reductions.cpp
            ${cuda_sources}/enqueue.cpp ${cuda_sources}/handles.cpp ${cuda_sources}/survey.cpp)
target_link_libraries(fake_gpu PUBLIC frostgrid_settings frostgrid_cuda_headers ${CMAKE_DL_LIBS})
target_compile_definitions(fake_gpu PRIVATE FROSTGRID_CUDA_ARCHITECTURES=80,90)
set_source_files_properties(host_kernels.cpp PROPERTIES COMPILE_OPTIONS
                            "$<$<BOOL:${FROSTGRID_SANITIZE}>:-fno-sanitize-address-use-after-scope;-g0>")
add_library(staging OBJECT ${cuda_sources}/staging.cpp)
target_link_libraries(staging PUBLIC frostgrid_settings frostgrid_cuda_headers)

frostgrid_test(fake_gpu_test SOURCES host_side_test.cpp LIBRARIES gpu_suite fake_gpu staging)
if(FROSTGRID_FILES)
  add_executable(frostgrid-fake-gpu ${PROJECT_SOURCE_DIR}/host/cli/main.cpp)
  target_link_libraries(frostgrid-fake-gpu PRIVATE ${program_parts} fake_gpu staging)
  set_target_properties(frostgrid-fake-gpu PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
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
mutant(no_synchronization "check(cudaStreamSynchronize(stream_.get()), \"finish its work\")")
mutant(early_reuse "slot.retire(plan.outputs, counts)")
