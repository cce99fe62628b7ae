# Code compiled for one instruction set must define no weak symbol: the linker could pick it for every processor.
execute_process(COMMAND ${NM} --demangle --defined-only ${OBJECTS} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
if(NOT symbols MATCHES "frostgrid::simd::[a-z0-9]+::run" OR symbols MATCHES " W [^\n]*")
  message(FATAL_ERROR "A SIMD kernel shares code: ${CMAKE_MATCH_0}")
endif()
