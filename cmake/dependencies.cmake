# What the library links to. The installed package reads this file too.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS serialization)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(nauty REQUIRED IMPORTED_TARGET GLOBAL nauty)
find_package(ZLIB REQUIRED)
# For .mat and .npz files; the library builds without them.
pkg_check_modules(matio QUIET IMPORTED_TARGET GLOBAL matio)
pkg_check_modules(libzip QUIET IMPORTED_TARGET GLOBAL libzip)
