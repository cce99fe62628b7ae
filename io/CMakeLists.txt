pkg_check_modules(netcdf REQUIRED IMPORTED_TARGET netcdf-cxx4 netcdf)
pkg_search_module(hdf5 REQUIRED IMPORTED_TARGET hdf5-serial>=1.10.5 hdf5>=1.10.5)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET libdeflate libisal)
pkg_check_modules(udunits REQUIRED IMPORTED_TARGET udunits)

frostgrid_part(frostgrid_io
  text.cpp
  find/axes.cpp find/convention.cpp find/field_units.cpp find/half_levels.cpp find/matching.cpp find/pressure.cpp
  find/recognition.cpp find/selection.cpp find/vertical.cpp
  netcdf/classic_header.cpp netcdf/codec.cpp netcdf/library.cpp netcdf/local_file.cpp netcdf/netcdf_file.cpp
  netcdf/storage.cpp
  read/block_reader.cpp read/chunk_cache.cpp read/strided_copy.cpp read/tiling.cpp
  source/attributes.cpp source/shape.cpp source/source.cpp source/storage.cpp
  values/calendar.cpp values/encoding.cpp values/sample.cpp values/units.cpp
  write/carried.cpp write/output_file.cpp write/pending_file.cpp)
target_link_libraries(frostgrid_io PUBLIC frostgrid_kernels PkgConfig::netcdf PkgConfig::hdf5
                      PRIVATE PkgConfig::codecs PkgConfig::udunits)

# The loops over every cell are left to the compiler's vectorizer.
set_source_files_properties(netcdf/codec.cpp values/encoding.cpp write/output_file.cpp PROPERTIES
                            COMPILE_OPTIONS "${vectorize_options}")
