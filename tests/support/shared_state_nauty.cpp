// Stands in for the random numbers of a nauty that was built without thread-local storage.

namespace {
long state = 0;
}

extern "C" void ran_init(long seed) { state = seed; }
extern "C" long ran_nextran() { return ++state; }
