// Stands in for the three functions that would tie the wheel to glibc 2.36 and GCC 12's runtime, so that it also runs
// on RHEL 9 and Ubuntu 22.04. The linker's --wrap sends their calls here.
#include <pthread.h>
#include <sys/random.h>

#include <cerrno>
#include <cmath>
#include <condition_variable>
#include <cstdlib>

// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {

double __wrap_hypot(double x, double y) { return static_cast<double>(::hypotl(x, y)); }

/// Expat salts its hash tables with it.
void __wrap_arc4random_buf(void* buffer, std::size_t bytes) {
    for (char* to = static_cast<char*>(buffer); bytes > 0;) {
        const ssize_t got = ::getrandom(to, bytes, 0);
        if (got < 0 && errno != EINTR) {
            std::abort();
        }
        to += got > 0 ? got : 0;
        bytes -= got > 0 ? static_cast<std::size_t>(got) : 0;
    }
}

/// std::condition_variable::wait
void __wrap__ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE(std::condition_variable& condition,
                                                                      std::unique_lock<std::mutex>& lock) {
    ::pthread_cond_wait(condition.native_handle(), lock.mutex()->native_handle());
}

} // extern "C"
// NOLINTEND(bugprone-reserved-identifier)
