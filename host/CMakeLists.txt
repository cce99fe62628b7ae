# The evaluator leaves the GPU path unresolved, so that the tests can link a stand-in in its place.
frostgrid_part(frostgrid_evaluator
  evaluator/arrays.cpp evaluator/costs.cpp evaluator/device_choice.cpp evaluator/device_name.cpp
  evaluator/plan.cpp evaluator/sweep.cpp evaluator/tolerance.cpp)
target_link_libraries(frostgrid_evaluator PUBLIC frostgrid_kernels)

if(NOT SKBUILD)
  add_library(frostgrid_c OBJECT ${PROJECT_SOURCE_DIR}/bindings/c/frostgrid.cpp)
  target_link_libraries(frostgrid_c PRIVATE frostgrid_settings)
  target_include_directories(frostgrid_c PRIVATE ${PROJECT_SOURCE_DIR}/bindings/c/include)
  frostgrid_shared_library(core frostgrid WHOLE frostgrid_c frostgrid_evaluator frostgrid_kernels frostgrid_gpu)
  target_include_directories(frostgrid_core INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/kernels/include;${PROJECT_SOURCE_DIR}/host/include>"
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/bindings/c/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(frostgrid_core INTERFACE cxx_std_20)
endif()

if(NOT FROSTGRID_FILES)
  return()
endif()
find_package(nlohmann_json 3.10 REQUIRED)
find_package(CLI11 2 REQUIRED)

frostgrid_part(frostgrid_pipeline
  files/air_check.cpp files/block_check.cpp files/decoding_text.cpp files/derive.cpp files/description.cpp files/inspect.cpp files/job.cpp
  files/options.cpp files/pipeline.cpp files/state_variables.cpp)
target_link_libraries(frostgrid_pipeline PUBLIC frostgrid_io frostgrid_evaluator nlohmann_json::nlohmann_json)
set_source_files_properties(files/pipeline.cpp files/state_variables.cpp PROPERTIES
                            COMPILE_OPTIONS "${vectorize_options}")

frostgrid_part(frostgrid_cli
  analysis/comparison.cpp analysis/statistics.cpp analysis/sums.cpp analysis/validation.cpp
  batch/batch.cpp batch/grouping.cpp batch/inputs.cpp batch/left_over.cpp batch/outputs.cpp batch/processes.cpp
  batch/recheck.cpp batch/report_file.cpp batch/scan.cpp batch/shelves.cpp batch/tasks.cpp
  cli/analysis_text.cpp cli/arguments.cpp cli/batch_command.cpp cli/calc.cpp cli/catalog.cpp cli/command_table.cpp
  cli/commands.cpp cli/help.cpp cli/inspect_text.cpp cli/interrupts.cpp cli/launcher.cpp cli/layout.cpp
  cli/terminal.cpp cli/values.cpp)
target_link_libraries(frostgrid_cli PUBLIC frostgrid_pipeline PRIVATE CLI11::CLI11)
set_source_files_properties(analysis/statistics.cpp analysis/sums.cpp PROPERTIES COMPILE_OPTIONS "${vectorize_options}")
if(SKBUILD)
  return()
endif()

frostgrid_shared_library(files frostgrid_files WHOLE frostgrid_pipeline NEEDS frostgrid_core)

add_executable(frostgrid cli/main.cpp)
target_link_libraries(frostgrid PRIVATE ${program_parts} frostgrid_gpu)

if(FROSTGRID_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(FROSTGRID_MPI AND MPI_C_FOUND)
  add_library(frostgrid_ranks OBJECT mpi/cluster_benchmark.cpp mpi/main.cpp mpi/ranks.cpp)
  target_compile_definitions(frostgrid_ranks PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(frostgrid_ranks PUBLIC ${program_parts} MPI::MPI_C)
  add_executable(frostgrid-mpi)
  target_link_libraries(frostgrid-mpi PRIVATE frostgrid_ranks ${program_parts} frostgrid_gpu)
endif()
