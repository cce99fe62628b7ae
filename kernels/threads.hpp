// The one way to oneTBB's threads. A fork leaves them behind, with whatever locks they hold, so a child whose parent
// has used them keeps away from the library, and works on the calling thread.
#pragma once

#include <pthread.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <utility>

namespace frostgrid {

class Threads {
  public:
    /// Of those `wanted`, where 0 is all.
    static int usable(int wanted) {
        if (lost_) {
            return 1;
        }
        const int cores = tbb::info::default_concurrency();
        return wanted > 0 ? std::min(wanted, cores) : cores;
    }

    /// Calls `work`, which may use oneTBB's algorithms. For 0 it stays in the caller's arena. Only for a `wanted` of
    /// which more than one is usable.
    template <class Work> static auto run(int wanted, const Work& work) {
        if (!started_.exchange(true)) {
            pthread_atfork(nullptr, nullptr, [] { lost_ = true; });
        }
        return wanted == 0 ? work() : tbb::task_arena(usable(wanted)).execute(work);
    }

    /// While it lives, `limit` gives this number on this thread: for code that lies too deep to be told.
    class Limit {
      public:
        explicit Limit(int threads) : outer_(std::exchange(limit_, threads)) {}
        Limit(const Limit&) = delete;
        Limit& operator=(const Limit&) = delete;
        ~Limit() { limit_ = outer_; }

      private:
        int outer_;
    };
    static int limit() { return limit_; }

  private:
    static inline std::atomic<bool> started_ = false;
    static inline std::atomic<bool> lost_ = false;
    static inline thread_local int limit_ = 0;
};

/// The process's one mutex for `Owner`. A fork waits for it, and leaves it free on both sides.
template <class Owner> std::mutex& mutex_across_forks() {
    static std::mutex mutex;
    static const int registered = pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { mutex.unlock(); });
    static_cast<void>(registered);
    return mutex;
}

} // namespace frostgrid
