frostgrid_part(frostgrid_io
  text.cpp
  netcdf/dataset.cpp netcdf/direct_storage.cpp netcdf/filters.cpp netcdf/library.cpp
  netcdf/storage.cpp netcdf/strings.cpp
  read/block_reader.cpp read/chunk_cache.cpp read/strided_copy.cpp read/tiling.cpp
  source/local_file.cpp source/shape.cpp source/storage.cpp values/derived.cpp values/sample.cpp values/udunits.cpp
  write/tile_reader.cpp write/value_copy.cpp)
target_link_libraries(frostgrid_io PUBLIC frostgrid_kernels found::NetCDF found::HDF5
                      PRIVATE found::libdeflate found::UDUNITS ${CMAKE_DL_LIBS})
if(TARGET found::ISA-L)
  target_compile_definitions(frostgrid_io PRIVATE FROSTGRID_ISAL)
  target_link_libraries(frostgrid_io PRIVATE found::ISA-L)
endif()
if(TARGET found::libaec)
  set(libraries "")
  frostgrid_files_of(found::libaec)
  cmake_path(GET libraries PARENT_PATH szip_folder)
  find_library(aec_library aec HINTS ${szip_folder} NO_CACHE) # The original szip has none.
  target_compile_definitions(frostgrid_io PRIVATE FROSTGRID_SZIP $<$<BOOL:${aec_library}>:FROSTGRID_CCSDS>)
  target_link_libraries(frostgrid_io PRIVATE found::libaec)
  if(aec_library)
    target_link_libraries(frostgrid_io PRIVATE ${aec_library})
  endif()
endif()

frostgrid_unit(frostgrid_io metadata COLD
  netcdf/classic_header.cpp netcdf/half_floats.cpp netcdf/netcdf_file.cpp
  source/attributes.cpp source/computed.cpp source/container.cpp source/open.cpp source/source.cpp
  values/calendar.cpp values/units.cpp
  write/attribute_copy.cpp write/bin_axis.cpp write/carried.cpp write/companions.cpp write/edges.cpp write/format.cpp
  write/partial_name.cpp write/pending_file.cpp write/reduced_grid.cpp
  find/origin.cpp find/role.cpp find/selection.cpp
  find/choose/agreement.cpp find/choose/choose.cpp find/choose/dates.cpp find/choose/field_units.cpp find/choose/grid.cpp
  find/choose/half_levels.cpp find/choose/humidity_origin.cpp find/choose/latitude.cpp find/choose/matching.cpp
  find/choose/pairing.cpp find/choose/refusals.cpp find/choose/rules.cpp find/choose/search.cpp find/choose/times.cpp
  find/cut/copies.cpp find/cut/cut.cpp find/cut/extents.cpp find/cut/numbers.cpp find/cut/periods.cpp find/cut/pick.cpp
  find/cut/target.cpp find/cut/what.cpp
  find/describe/axes.cpp find/describe/codes.cpp find/describe/convention.cpp find/describe/describe.cpp
  find/describe/find_place.cpp find/describe/find_role.cpp find/describe/identifiers.cpp find/describe/place.cpp
  find/describe/producers.cpp find/describe/run.cpp find/describe/signs.cpp find/describe/survey.cpp
  find/describe/texts.cpp find/describe/vocabulary.cpp find/describe/wording.cpp
  find/pressure/coefficients.cpp find/pressure/column.cpp find/pressure/layouts.cpp find/pressure/level_table.cpp
  find/pressure/level_text.cpp find/pressure/thickness.cpp)
frostgrid_unit(frostgrid_io grib COLD
  grib/coordinates.cpp grib/grib_source.cpp grib/listing.cpp grib/stack_storage.cpp grib/eccodes/handle.cpp
  grib/fields/catalog.cpp grib/fields/names.cpp grib/fields/parameters.cpp grib/fields/stack.cpp
  grib/geometry/grid.cpp grib/geometry/projection.cpp grib/geometry/read_grid.cpp
  grib/message/packing.cpp grib/message/product.cpp grib/message/sections.cpp)
frostgrid_unit(frostgrid_io loops VECTORIZED
  grib/message/unpack.cpp netcdf/codec.cpp values/encoding.cpp write/output_file.cpp)

# ecCodes is loaded at run time. FROSTGRID_ECCODES_LIBRARY and FROSTGRID_ECCODES_DEFINITIONS may be given, as below.
if(TARGET found::ecCodes)
  frostgrid_unit(frostgrid_io eccodes COLD grib/eccodes/library.cpp)
  if(NOT FROSTGRID_ECCODES_LIBRARY)
    set(libraries "")
    frostgrid_files_of(found::ecCodes)
    file(REAL_PATH ${libraries} FROSTGRID_ECCODES_LIBRARY)
  endif()
  foreach(path FROSTGRID_ECCODES_LIBRARY FROSTGRID_ECCODES_DEFINITIONS)
    if(${path})
      target_compile_definitions(frostgrid_io_eccodes PRIVATE ${path}="${${path}}")
    endif()
  endforeach()
  target_link_libraries(frostgrid_io_eccodes PRIVATE found::ecCodes)
else()
  frostgrid_unit(frostgrid_io eccodes COLD grib/eccodes/absent.cpp)
endif()

# FROSTGRID_UDUNITS_XML may be given. A relative path starts at the folder of the program or the library.
set(libraries "")
frostgrid_files_of(found::UDUNITS)
list(GET libraries 0 udunits_library)
string(REGEX REPLACE "/lib(64)?/([^/]+-linux-[^/]+/)?[^/]+$" "" udunits_prefix ${udunits_library})
find_file(FROSTGRID_UDUNITS_XML udunits2.xml HINTS ${udunits_prefix}/share PATH_SUFFIXES xml/udunits udunits)
set_source_files_properties(values/udunits.cpp PROPERTIES
                            COMPILE_DEFINITIONS "FROSTGRID_UDUNITS_XML=\"${FROSTGRID_UDUNITS_XML}\"")
