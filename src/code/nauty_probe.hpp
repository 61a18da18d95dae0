// Included by the library, and by the check that CMake runs before the build.
#pragma once

#include <thread>

// nauty's headers use the C spelling.
#define _Thread_local thread_local           // NOLINT
#define _Noreturn __attribute__((noreturn))  // NOLINT
#include <naurng.h>

/// Whether the nauty that is linked keeps its state apart for each thread. Its header cannot tell, as the library
/// may be replaced after the build. Its random numbers show it: another thread must not be able to reseed them.
inline bool nauty_has_thread_local_storage() {
  ran_init(1);
  const auto first = ran_nextran();
  ran_init(1);
  std::thread([] { ran_init(2); }).join();
  return ran_nextran() == first;
}
