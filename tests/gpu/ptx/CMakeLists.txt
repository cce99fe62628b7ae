# The product's own objects, with the PTX that they carry run on the CPU.
file(GLOB wheel_folders ${PROJECT_SOURCE_DIR}/build-venv/lib/*/site-packages/nvidia/*/bin)
find_program(FROSTGRID_CUOBJDUMP cuobjdump HINTS ${CUDAToolkit_BIN_DIR} ${wheel_folders})
if(NOT FROSTGRID_CUOBJDUMP)
  add_test(NAME ptx COMMAND ${CMAKE_COMMAND} -E echo "skipped: running the PTX needs cuobjdump")
  set_tests_properties(ptx PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
  return()
endif()

set(listing ${CMAKE_CURRENT_BINARY_DIR}/kernels.ptx)
add_custom_command(OUTPUT ${listing} COMMAND ${FROSTGRID_CUOBJDUMP} -ptx $<TARGET_FILE:frostgrid_gpu> > ${listing}
                   DEPENDS frostgrid_gpu)
add_custom_target(ptx_listing DEPENDS ${listing})
add_library(listed_ptx INTERFACE) # The programs wait for the listing; their sources need not.
add_dependencies(listed_ptx ptx_listing)

list(GET FROSTGRID_ARCHITECTURES 0 oldest)
add_library(ptx_runner OBJECT kernels.cpp machine.cpp operations.cpp parser.cpp)
frostgrid_as_one_unit(ptx_runner)
target_link_libraries(ptx_runner PUBLIC fake_runtime)
target_compile_definitions(ptx_runner PRIVATE FROSTGRID_PTX_LISTING="${listing}" FROSTGRID_PTX_ARCHITECTURE=${oldest})

# The stand-in comes first, so nothing is taken from NVIDIA's runtime.
set(on_ptx ptx_runner fake_runtime frostgrid_gpu listed_ptx)
frostgrid_test(ptx SOURCES instructions_test.cpp LIBRARIES gpu_suite sums_suite frostgrid_evaluator ${on_ptx})
program_on(frostgrid-ptx ${on_ptx})

add_executable(check-on-device ../check_on_device.cpp)
target_link_libraries(check-on-device PRIVATE frostgrid_c frostgrid_evaluator ${on_ptx})
target_include_directories(check-on-device PRIVATE ${PROJECT_SOURCE_DIR}/bindings/c/include)
target_compile_options(check-on-device PRIVATE -O0)
set_target_properties(check-on-device PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# The runner and its gates must be able to fail: each of these changes one instruction, and `test` has to say `says`.
function(ptx_mutant name change test says)
  add_test(NAME mutant.ptx.${name} COMMAND ptx --gtest_filter=${test})
  string(REPLACE ";" "\\;" change "${change}")
  set_tests_properties(mutant.ptx.${name} PROPERTIES ENVIRONMENT "PTXRUN_MUTATE=${change}" PASS_REGULAR_EXPRESSION "${says}")
endfunction()
set(resident Gpu/0.TakesResident*)
set(four "\\{(%\\w+), *(%\\w+), *(%\\w+), *(%\\w+)\\}")
set(address "\\[([^\\]]+)\\]")
ptx_mutant(constant "0f42C80000=>0f42C80080" ${resident} "tolerances")
ptx_mutant(approximate "div.rn=>div.approx" ${resident} "div.approx.* is not modelled")
ptx_mutant(no_store "st.global.cs.v4.*=>" ${resident} "tolerances")
ptx_mutant(tail "setp.ge.u32=>setp.gt.u32" ${resident} "out of bounds")
ptx_mutant(alignment "(ld.global.cs.v4.*)\\]=>$1+4]" ${resident} "misaligned")
ptx_mutant(no_barrier "bar.sync.*=>" Gpu/0.AddsTheCounts* "fetch_counts")
ptx_mutant(no_count "atom.shared.*=>" Gpu/0.AddsTheCounts* "fetch_counts")
ptx_mutant(no_clearing "st.shared.*=>" Gpu/0.AddsTheCounts* "fetch_counts")
ptx_mutant(narrow_load "ld.global.cs.v4.f32\\s+${four}, ${address}=>ld.v2.f32 {$1,$2}, [$5]; ld.v2.f32 {$3,$4}, [$5+8]"
           Traffic/0.* "narrow loads")
ptx_mutant(narrow_store "st.global.cs.v4.f32\\s+${address}, ${four}=>st.v2.f32 [$1], {$2,$3}; st.v2.f32 [$1+8], {$4,$5}"
           Traffic/0.* "narrow stores")
string(REPEAT "$&" 100 many)
ptx_mutant(padding "mov.u32.*ctaid.*=>${many}" Instructions.EachJob* "instructions for a cell")
if(FROSTGRID_FILES)
  ptx_mutant(wrong_lane "(shfl.sync.down.b32 %\\w+, %\\w+), %\\w+=>$1, 2" GpuSums/0.AWarpSums* "the sums differ")
  ptx_mutant(no_bin "atom.global.add.u32.*=>" GpuSums/0.AThreadSums* "the sums differ")
endif()
