# The host run of the kernels stands for the GPU only if they use no approximate instruction. Single-precision kernels
# must also have no double arithmetic, and the basic ones must move 16 bytes at a time.
foreach(real float double)
  foreach(basic true false)
    execute_process(COMMAND ${NVCC} -std=c++20 -fmad=false -arch=sm_80 -ptx -o /dev/stdout -I${SOURCE}
                            -I${SOURCE}/kernels/include -DFROSTGRID_REAL=${real} -DFROSTGRID_BASIC=${basic}
                            ${SOURCE}/kernels/cuda/launch.cu
                    OUTPUT_VARIABLE ptx COMMAND_ERROR_IS_FATAL ANY)
    if(NOT ptx MATCHES "evaluate_cells" OR ptx MATCHES "\\.approx|div\\.full|\\.ftz|bar\\.sync")
      message(FATAL_ERROR "${real}, basic ${basic}: an approximate instruction or a barrier: ${CMAKE_MATCH_0}")
    endif()
    if(real STREQUAL float AND ptx MATCHES "\\.f64")
      message(FATAL_ERROR "float, basic ${basic}: double arithmetic")
    endif()
    if(basic AND NOT (ptx MATCHES "ld[a-z.]*\\.(v4\\.[fbu]32|v2\\.[fbu]64)" AND ptx MATCHES "st[a-z.]*\\.(v4\\.[fbu]32|v2\\.[fbu]64)"))
      message(FATAL_ERROR "${real}: the basic kernel has no wide loads and stores")
    endif()
  endforeach()
endforeach()
