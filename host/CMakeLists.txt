# The evaluator leaves the GPU path unresolved, so that the tests can link a stand-in in its place.
frostgrid_part(frostgrid_evaluator
  evaluator/arrays.cpp evaluator/device_choice.cpp evaluator/plan.cpp evaluator/sweep.cpp evaluator/tolerance.cpp)
target_link_libraries(frostgrid_evaluator PUBLIC frostgrid_kernels)
