frostgrid_part(frostgrid_kernels
  reference/cell.cpp reference/curve.cpp reference/derived.cpp reference/humidity.cpp reference/model.cpp
  setup/blend.cpp setup/cell_plan.cpp setup/curve.cpp setup/equation.cpp setup/fits.cpp setup/polynomial.cpp
  simd/targets.cpp
  tables/conventions.cpp tables/corrections.cpp tables/formulations.cpp tables/limits.cpp tables/names.cpp
  tables/needs.cpp tables/options.cpp tables/outputs.cpp)
target_link_libraries(frostgrid_kernels PRIVATE found::Highway)

# One source, compiled for each instruction set; the choice is made at run time.
set(flags_avx512 -march=skylake-avx512 -mtune=icelake-server)
set(flags_avx2 -march=haswell -maes -mtune=skylake)
set(flags_sse4 -march=nehalem -maes -mpclmul)
set(flags_neon -march=armv8-a+crypto)
set(flags_portable -DFROSTGRID_PORTABLE)
include(simd/targets.cmake)
list(TRANSFORM targets PREPEND FROSTGRID_WITH_ OUTPUT_VARIABLE definitions)
string(TOUPPER "${definitions}" definitions)
set_source_files_properties(simd/targets.cpp PROPERTIES COMPILE_DEFINITIONS "${definitions}")
foreach(target IN LISTS targets)
  foreach(real float double)
    set(name frostgrid_simd_${target}_${real})
    add_library(${name} OBJECT simd/kernel.cpp)
    target_link_libraries(${name} PRIVATE frostgrid_settings found::Highway)
    target_compile_definitions(${name} PRIVATE HWY_COMPILE_ONLY_STATIC FROSTGRID_TARGET=${target} FROSTGRID_REAL=${real})
    # Optimized in every build type: a function left out of line could be linked into code for another processor.
    target_compile_options(${name} PRIVATE ${flags_${target}} -O2 -fno-math-errno)
    # Instrumented in full, the inlined physics takes many minutes to compile.
    if(FROSTGRID_SANITIZE)
      set(checks -O1 -g0 -fno-sanitize=all)
      if(NOT FROSTGRID_FUZZ)
        list(APPEND checks -fsanitize=address -fno-sanitize-address-use-after-scope)
      endif()
      set_source_files_properties(simd/kernel.cpp PROPERTIES COMPILE_OPTIONS "${checks}")
    endif()
    target_sources(frostgrid_kernels PRIVATE $<TARGET_OBJECTS:${name}>)
    set_property(GLOBAL APPEND PROPERTY frostgrid_simd_objects $<TARGET_OBJECTS:${name}>)
  endforeach()
endforeach()

if(NOT FROSTGRID_HAS_CUDA)
  frostgrid_part(frostgrid_gpu cuda/absent.cpp)
  return()
endif()

frostgrid_part(frostgrid_gpu
  cuda/device_table.cpp cuda/enqueue.cpp cuda/enqueue_fold.cpp cuda/fold_check.cpp cuda/handles.cpp cuda/staging.cpp
  cuda/survey.cpp cuda/fold.cu cuda/reductions.cu)
set_source_files_properties(cuda/fold.cu cuda/reductions.cu PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(cuda/fold.cu PROPERTIES COMPILE_OPTIONS -Xptxas=--warn-on-spills)
target_link_libraries(frostgrid_gpu PRIVATE frostgrid_cuda_headers CUDA::cudart_static ${CMAKE_DL_LIBS})
target_compile_definitions(frostgrid_gpu PRIVATE ${FROSTGRID_ARCHITECTURES_DEFINITIONS})
foreach(real float double)
  foreach(kernel Lean Contrails General)
    string(TOLOWER frostgrid_launch_${real}_${kernel} name)
    add_library(${name} OBJECT cuda/launch.cu)
    target_link_libraries(${name} PRIVATE frostgrid_settings)
    target_compile_definitions(${name} PRIVATE FROSTGRID_REAL=${real} FROSTGRID_KERNEL=${kernel})
    # With FROSTGRID_WERROR these are gates.
    if(kernel STREQUAL Lean)
      target_compile_options(${name} PRIVATE -Xptxas=--warn-on-spills)
    endif()
    if(real STREQUAL float)
      target_compile_options(${name} PRIVATE -Xptxas=--warn-on-double-precision-use)
    endif()
    target_sources(frostgrid_gpu PRIVATE $<TARGET_OBJECTS:${name}>)
  endforeach()
endforeach()
