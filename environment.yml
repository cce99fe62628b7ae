# The compilers and libraries for building frostgrid under conda, without root:
#   conda env create -f environment.yml && conda activate frostgrid && ./dev demo
name: frostgrid
channels: [conda-forge, nodefaults]
dependencies:
  - python >=3.10
  - pip
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - pkg-config
  - libnetcdf
  - hdf5
  - udunits2
  - libhwy
  - tbb-devel
  - fmt
  - cli11
  - nlohmann_json
  - libdeflate
  - isa-l
  - libaec
  - eccodes
  # For `./dev build` and `./dev test`.
  - fortran-compiler
  - openmpi
  - benchmark
  - gtest
  - gmock
  - rapidcheck
  - ccache
