# The manual pages and the shell completions. The program writes them, so it must be able to run here.
if(NOT TARGET frostgrid OR CMAKE_CROSSCOMPILING OR FROSTGRID_FUZZ)
  return()
endif()

set(manuals_folder ${PROJECT_BINARY_DIR}/manuals)
set(manuals_script ${CMAKE_CURRENT_LIST_DIR}/write_manuals.cmake)
# Only the program knows which pages there are, so a stamp stands for them all.
add_custom_command(OUTPUT ${manuals_folder}/stamp
  COMMAND ${CMAKE_COMMAND} -D program=$<TARGET_FILE:frostgrid> -D folder=${manuals_folder}/share -P ${manuals_script}
  COMMAND ${CMAKE_COMMAND} -E touch ${manuals_folder}/stamp
  DEPENDS frostgrid ${manuals_script}
  COMMENT "Writing the manual pages and shell completions"
  VERBATIM)
add_custom_target(frostgrid_manuals ALL DEPENDS ${manuals_folder}/stamp)
set_property(TARGET frostgrid_manuals PROPERTY ADDITIONAL_CLEAN_FILES ${manuals_folder}/share)

set(left_out "")
if(NOT TARGET frostgrid-mpi)
  set(left_out PATTERN frostgrid-mpi* EXCLUDE)
endif()
install(DIRECTORY ${manuals_folder}/share/ DESTINATION ${frostgrid_data_folder} ${left_out})
