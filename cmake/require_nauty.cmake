# Upstream's nauty has no thread-local storage unless it is configured for it, and then crashes on two threads.
include(CheckCXXSourceRuns)
if(NOT CMAKE_CROSSCOMPILING)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::nauty Threads::Threads)
  set(CMAKE_REQUIRED_INCLUDES ${PROJECT_SOURCE_DIR}/src)
  check_cxx_source_runs(
    "#include \"code/nauty_probe.hpp\"\nint main() { return nauty_has_thread_local_storage() ? 0 : 1; }"
    TRAPFREE_NAUTY_IS_THREAD_SAFE)
  unset(CMAKE_REQUIRED_LIBRARIES)
  unset(CMAKE_REQUIRED_INCLUDES)
  if(NOT TRAPFREE_NAUTY_IS_THREAD_SAFE)
    unset(TRAPFREE_NAUTY_IS_THREAD_SAFE CACHE)
    message(FATAL_ERROR "The nauty that pkg-config names (${nauty_LINK_LIBRARIES}) has no thread-local storage, or does "
                        "not link. Build it with './configure --enable-tls'; see docs/install.md.")
  endif()
endif()
