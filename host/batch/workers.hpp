// Those that do a batch's tasks: processes of this machine, or MPI ranks.
#pragma once

#include "host/files/json.hpp"

#include <functional>
#include <memory>

namespace frostgrid::batch {

/// What a worker knows of itself.
struct Seat {
    int rank = 0;       ///< Among all the workers.
    int local_rank = 0; ///< Among those on its machine; it chooses the GPU.
    int threads = 1;
    std::size_t memory = 0; ///< Bytes; 0 is the default for its threads.
    std::function<void(std::uint64_t cells_done)> progress;
};

/// Does one task in a worker. It does not throw.
using Handler = std::function<Json(const Json& task, const Seat&)>;

/// In a result with an error, it says that the fault is the worker's: its GPU is busy, full or lost. While another
/// worker is left, this one gets no more of the tasks, and its task is handed out again.
inline constexpr const char* declined_key = "declined";

struct Task {
    Json content;
    std::uint64_t cells = 0; ///< Its size, by which it gets threads.
    std::size_t memory = 0;  ///< The bytes that it needs at least; no more than `Workers::most_memory`.
};

struct Listener {
    /// A worker that dies gives {"error": ...}.
    std::function<void(std::size_t task, const Json& result)> finished;
    /// Called often, with the cells done of the tasks that are running. It may throw to stop them.
    std::function<void(std::uint64_t cells)> running;
};

class Workers {
  public:
    Workers() = default;
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    virtual ~Workers() = default;

    /// Hands the tasks out in their order, each to the first worker that is free.
    virtual void run(const std::vector<Task>& tasks, const Listener& listener) = 0;
    [[nodiscard]] virtual int count() const = 0;
    /// Those that the caller may use once the tasks are done.
    [[nodiscard]] virtual int threads_here() const = 0;
    /// The bytes that each worker has while all are busy, and the most that one task can get.
    [[nodiscard]] virtual std::size_t memory_of_one() const = 0;
    [[nodiscard]] virtual std::size_t most_memory() const { return memory_of_one(); }
    /// Says that the coming tasks will run on this many GPUs of this machine.
    virtual void expect_gpus(int /*gpus*/) {}
};

/// Processes that share `threads` cores and `memory` bytes. The caller must have started no thread and no GPU.
std::unique_ptr<Workers> worker_processes(Handler handler, int threads, std::size_t memory);

/// The calling thread, which gives each task all of `threads` and `memory`.
std::unique_ptr<Workers> worker_here(Handler handler, int threads, std::size_t memory);

} // namespace frostgrid::batch
