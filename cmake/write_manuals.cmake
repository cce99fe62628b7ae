# cmake -D program=FROSTGRID -D folder=FOLDER -P write_manuals.cmake
# Writes the manual pages and the completions into FOLDER, laid out as under share/.
cmake_minimum_required(VERSION 3.22)
if(NOT program OR NOT folder)
  message(FATAL_ERROR "Give -D program=FROSTGRID and -D folder=FOLDER")
endif()

function(write_printed path)
  execute_process(COMMAND ${program} ${ARGN} OUTPUT_VARIABLE printed COMMAND_ERROR_IS_FATAL ANY)
  file(WRITE ${folder}/${path} "${printed}")
endfunction()

# The page of a command that is gone must not be installed.
file(GLOB old_pages ${folder}/man/man1/frostgrid-*.1)
if(old_pages)
  file(REMOVE ${old_pages})
endif()

write_printed(man/man1/frostgrid.1 --manual)
# Its SEE ALSO names every other page.
file(STRINGS ${folder}/man/man1/frostgrid.1 references REGEX "^\\.BR frostgrid\\\\-")
if(NOT references)
  message(FATAL_ERROR "frostgrid(1) names no other page")
endif()
foreach(reference IN LISTS references)
  string(REPLACE "\\-" "-" reference "${reference}")
  string(REGEX REPLACE "^\\.BR frostgrid-([^ ]+) .*" "\\1" name "${reference}")
  write_printed(man/man1/frostgrid-${name}.1 --manual ${name})
endforeach()

# bash and fish look for a file with the program's name; zsh reads the names from the file's first line.
foreach(name frostgrid frostgrid-mpi)
  write_printed(bash-completion/completions/${name} --bash-completion)
  write_printed(fish/vendor_completions.d/${name}.fish --fish-completion)
endforeach()
write_printed(zsh/site-functions/_frostgrid --zsh-completion)
