pkg_check_modules(netcdf REQUIRED IMPORTED_TARGET netcdf-cxx4 netcdf)
pkg_search_module(hdf5 REQUIRED IMPORTED_TARGET hdf5-serial>=1.10.5 hdf5>=1.10.5)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET libdeflate libisal)
pkg_check_modules(udunits REQUIRED IMPORTED_TARGET udunits)

frostgrid_part(frostgrid_io
  text.cpp
  find/origin.cpp find/role.cpp find/selection.cpp
  find/choose/agreement.cpp find/choose/choose.cpp find/choose/field_units.cpp find/choose/grid.cpp
  find/choose/half_levels.cpp find/choose/humidity_origin.cpp find/choose/latitude.cpp
  find/choose/matching.cpp find/choose/pairing.cpp find/choose/refusals.cpp
  find/choose/rules.cpp find/choose/search.cpp find/choose/times.cpp
  find/describe/axes.cpp find/describe/codes.cpp find/describe/convention.cpp find/describe/describe.cpp
  find/describe/find_place.cpp find/describe/find_role.cpp find/describe/identifiers.cpp
  find/describe/place.cpp find/describe/producers.cpp find/describe/run.cpp find/describe/signs.cpp find/describe/survey.cpp find/describe/texts.cpp
  find/describe/vocabulary.cpp find/describe/wording.cpp
  find/pressure/coefficients.cpp find/pressure/column.cpp find/pressure/layouts.cpp find/pressure/level_table.cpp
  find/pressure/level_text.cpp find/pressure/thickness.cpp
  netcdf/classic_header.cpp netcdf/codec.cpp netcdf/dataset.cpp netcdf/direct_storage.cpp netcdf/filters.cpp
  netcdf/library.cpp netcdf/local_file.cpp netcdf/netcdf_file.cpp netcdf/storage.cpp netcdf/strings.cpp
  read/block_reader.cpp read/chunk_cache.cpp read/strided_copy.cpp read/tiling.cpp
  source/attributes.cpp source/open.cpp source/shape.cpp source/source.cpp source/storage.cpp
  values/calendar.cpp values/derived.cpp values/encoding.cpp values/sample.cpp values/udunits.cpp
  values/units.cpp
  write/attribute_copy.cpp write/carried.cpp write/companions.cpp write/format.cpp write/output_file.cpp
  write/partial_name.cpp write/pending_file.cpp write/value_copy.cpp)
target_link_libraries(frostgrid_io PUBLIC frostgrid_kernels PkgConfig::netcdf PkgConfig::hdf5
                      PRIVATE PkgConfig::codecs PkgConfig::udunits)

# HDF5 usually brings libaec along. Without it, szip is left to HDF5, on one thread.
find_library(FROSTGRID_SZIP_LIBRARY sz)
find_path(FROSTGRID_SZIP_INCLUDE_DIR szlib.h)
if(FROSTGRID_SZIP_LIBRARY AND FROSTGRID_SZIP_INCLUDE_DIR)
  target_compile_definitions(frostgrid_io PRIVATE FROSTGRID_SZIP)
  target_include_directories(frostgrid_io SYSTEM PRIVATE ${FROSTGRID_SZIP_INCLUDE_DIR})
  target_link_libraries(frostgrid_io PRIVATE ${FROSTGRID_SZIP_LIBRARY})
endif()

pkg_get_variable(udunits_prefix udunits prefix)
find_file(FROSTGRID_UDUNITS_XML udunits2.xml HINTS ${udunits_prefix}/share PATH_SUFFIXES xml/udunits udunits)
set_source_files_properties(values/udunits.cpp PROPERTIES
                            COMPILE_DEFINITIONS "FROSTGRID_UDUNITS_XML=\"${FROSTGRID_UDUNITS_XML}\"")

# The loops over every cell are left to the compiler's vectorizer.
set_source_files_properties(netcdf/codec.cpp values/encoding.cpp write/output_file.cpp PROPERTIES
                            COMPILE_OPTIONS "${vectorize_options}")
