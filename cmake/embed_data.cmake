# Compiles the text files under data/ into the library, so that the program needs no file beside it.
file(GLOB_RECURSE data_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/data ${PROJECT_SOURCE_DIR}/data/*.txt)
set(embedded "")
foreach(name IN LISTS data_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/data/${name})
  file(READ ${PROJECT_SOURCE_DIR}/data/${name} text)
  string(APPEND embedded "{\"${name}\", R\"data(${text})data\"},\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/data_files.inc CONTENT "@embedded@" @ONLY)
