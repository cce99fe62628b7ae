# The evaluator leaves the GPU path unresolved, so that the tests can link a stand-in in its place.
frostgrid_part(frostgrid_evaluator
  evaluator/air_check.cpp evaluator/arrays.cpp evaluator/costs.cpp evaluator/device_choice.cpp
  evaluator/device_name.cpp evaluator/device_sums.cpp evaluator/plan.cpp evaluator/sweep.cpp evaluator/tolerance.cpp)
# frostgrid::files links these, and takes the rest from frostgrid::core.
set_source_files_properties(evaluator/air_check.cpp evaluator/costs.cpp evaluator/device_name.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(frostgrid_evaluator PUBLIC frostgrid_kernels)
target_compile_definitions(frostgrid_evaluator PRIVATE FROSTGRID_VERSION="${PROJECT_VERSION}")

if(NOT SKBUILD)
  add_library(frostgrid_c OBJECT ${PROJECT_SOURCE_DIR}/bindings/c/frostgrid.cpp
              ${PROJECT_SOURCE_DIR}/bindings/c/scalars.cpp)
  target_link_libraries(frostgrid_c PRIVATE frostgrid_settings)
  target_include_directories(frostgrid_c PUBLIC ${PROJECT_SOURCE_DIR}/bindings/c/include)
  frostgrid_shared_library(core frostgrid WHOLE frostgrid_c frostgrid_evaluator frostgrid_kernels frostgrid_gpu)
  target_include_directories(frostgrid_core INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/kernels/include;${PROJECT_SOURCE_DIR}/host/include>"
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/bindings/c/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(frostgrid_core INTERFACE cxx_std_20)
endif()

if(NOT FROSTGRID_FILES)
  return()
endif()

frostgrid_part(frostgrid_pipeline
  files/block_check.cpp files/pipeline.cpp files/state_variables.cpp
  sums/folding.cpp sums/runs.cpp sums/table.cpp sums/totals.cpp)
target_link_libraries(frostgrid_pipeline PUBLIC frostgrid_io frostgrid_evaluator found::JSON)
set_target_properties(frostgrid_pipeline PROPERTIES FROSTGRID_KIND VECTORIZED)
frostgrid_unit(frostgrid_pipeline jobs COLD
  files/decoding_text.cpp files/derive.cpp files/description.cpp files/inspect.cpp files/job.cpp files/options.cpp)
frostgrid_unit(frostgrid_pipeline archives COLD
  aggregate/archive.cpp aggregate/chunking.cpp aggregate/design.cpp aggregate/gpu_totals.cpp
  aggregate/grid_digest.cpp aggregate/intake.cpp aggregate/layout.cpp
  aggregate/partition.cpp aggregate/periods.cpp aggregate/piles.cpp
  aggregate/result_attributes.cpp aggregate/result_values.cpp
  aggregate/run.cpp aggregate/schedule.cpp aggregate/span_task.cpp aggregate/store.cpp aggregate/survey.cpp
  aggregate/tasks.cpp aggregate/tile_sums.cpp
  batch/field_record.cpp batch/grouping.cpp batch/inputs.cpp batch/scan.cpp batch/settings.cpp
  batch/shelves.cpp batch/worker_here.cpp)

frostgrid_part(frostgrid_cli
  analysis/comparison.cpp analysis/statistics.cpp analysis/sums.cpp analysis/validation.cpp batch/recheck.cpp)
target_link_libraries(frostgrid_cli PUBLIC frostgrid_pipeline PRIVATE found::CLI11)
set_target_properties(frostgrid_cli PROPERTIES FROSTGRID_KIND VECTORIZED)
frostgrid_unit(frostgrid_cli commands COLD
  batch/batch.cpp batch/left_over.cpp batch/outputs.cpp batch/processes.cpp batch/report_file.cpp batch/tasks.cpp
  cli/aggregate_command.cpp
  cli/analysis_text.cpp cli/arguments.cpp cli/batch_command.cpp cli/calc.cpp cli/catalog.cpp cli/command_table.cpp
  cli/commands.cpp cli/completion_bash.cpp cli/completion_fish.cpp cli/completion_zsh.cpp cli/help.cpp
  cli/inspect_text.cpp cli/interrupts.cpp cli/launcher.cpp cli/layout.cpp cli/manual.cpp cli/roff.cpp
  cli/terminal.cpp cli/values.cpp)

# A wheel's command is in its Python module; there, this one only writes the manual pages.
add_executable(frostgrid cli/main.cpp)
target_link_libraries(frostgrid PRIVATE ${program_parts} frostgrid_gpu)
if(SKBUILD)
  return()
endif()

frostgrid_shared_library(files frostgrid_files WHOLE frostgrid_pipeline frostgrid_pipeline_jobs frostgrid_pipeline_archives
                         NEEDS frostgrid_core)

if(FROSTGRID_MPI AND MPI_C_FOUND)
  add_library(frostgrid_ranks OBJECT mpi/cluster_benchmark.cpp mpi/main.cpp mpi/ranks.cpp)
  target_compile_definitions(frostgrid_ranks PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(frostgrid_ranks PUBLIC ${program_parts} MPI::MPI_C)
  frostgrid_as_one_unit(frostgrid_ranks)
  set_target_properties(frostgrid_ranks PROPERTIES FROSTGRID_KIND COLD)
  add_executable(frostgrid-mpi)
  target_link_libraries(frostgrid-mpi PRIVATE frostgrid_ranks ${program_parts} frostgrid_gpu)
endif()
