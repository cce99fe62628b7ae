// NetCDF takes one thread at a time, so small files need processes to keep the cores busy. A file that crashes the
// library then takes only its own job with it.
#include "host/batch/workers.hpp"

#include <frostgrid/error.hpp>

#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <deque>

namespace frostgrid::batch {
namespace {

constexpr std::uint64_t cells_per_thread = std::uint64_t{1} << 20; // A smaller job gains nothing from a second thread.
constexpr int jobs_per_gpu = 4;                                    // Each process has a context of its own on the GPU.

template <class Call> bool transfer_all(std::size_t bytes, const Call& call) {
    for (std::size_t done = 0; done < bytes;) {
        const ssize_t moved = call(done);
        if (moved <= 0 && (moved == 0 || errno != EINTR)) {
            return false;
        }
        done += static_cast<std::size_t>(std::max<ssize_t>(moved, 0));
    }
    return true;
}

bool send_message(int socket, const Json& message) {
    std::vector<std::uint8_t> bytes(sizeof(std::uint64_t));
    Json::to_cbor(message, bytes);
    const std::uint64_t length = bytes.size() - sizeof(length);
    std::memcpy(bytes.data(), &length, sizeof(length));
    return transfer_all(bytes.size(), [&](std::size_t done) {
        return ::send(socket, bytes.data() + done, bytes.size() - done, MSG_NOSIGNAL);
    });
}

/// Null if the other side is gone.
Json receive_message(int socket) {
    const auto receive = [&](void* into, std::size_t bytes) {
        return transfer_all(
            bytes, [&](std::size_t done) { return ::recv(socket, static_cast<char*>(into) + done, bytes - done, 0); });
    };
    std::uint64_t length = 0;
    if (!receive(&length, sizeof(length))) {
        return {};
    }
    std::vector<std::uint8_t> bytes(length);
    return receive(bytes.data(), bytes.size()) ? Json::from_cbor(bytes) : Json();
}

[[noreturn]] void serve(int socket, int number, const Handler& handler) {
    for (Json order = receive_message(socket); !order.is_null(); order = receive_message(socket)) {
        const auto progress = [&, last = std::chrono::steady_clock::now()](std::uint64_t cells) mutable {
            if (std::chrono::steady_clock::now() - last > std::chrono::milliseconds(100)) {
                last = std::chrono::steady_clock::now();
                send_message(socket, {{"progress", cells}});
            }
        };
        send_message(socket, {{"result",
                               handler(order["task"], {number, number, order["threads"], order["memory"], progress})}});
    }
    _exit(0); // HDF5's exit handler can crash after a failed write.
}

class Processes final : public Workers {
  public:
    Processes(Handler handler, int threads, std::size_t memory)
        : handler_(std::move(handler)), threads_(threads), memory_(memory) {}
    ~Processes() override {
        for (Process& process : processes_) {
            if (process.task != idle) {
                ::kill(process.id, SIGTERM);
            }
            stop(process);
        }
    }

    [[nodiscard]] int count() const override { return threads_; }
    [[nodiscard]] int threads_here() const override { return threads_; }
    [[nodiscard]] std::size_t memory_of_one() const override { return memory_ / static_cast<std::size_t>(threads_); }
    [[nodiscard]] std::size_t most_memory() const override { return memory_; }
    void expect_gpus(int gpus) override { gpus_ = std::min(gpus, threads_); }

    void run(const std::vector<Task>& tasks, const Listener& listener) override {
        std::deque<std::size_t> queue;
        std::uint64_t cells_left = 0;
        for (const Task& task : tasks) {
            queue.push_back(queue.size());
            cells_left += task.cells;
        }
        const int cores = threads_;
        processes_.resize(static_cast<std::size_t>(cores));
        seats_ = cores;
        while (!queue.empty() || busy_cores() > 0) {
            while (!queue.empty() && busy_cores() + cores_for(tasks[queue.front()].memory) <= cores &&
                   free_seat() != nullptr) {
                const std::size_t next = queue.front();
                queue.pop_front();
                const int wanted =
                    std::max(threads_for(tasks[next].cells, cells_left, cores), cores_for(tasks[next].memory));
                const int taken = std::min(wanted, cores - busy_cores());
                start(next, tasks[next], queue.empty() ? wanted : taken, taken, cores);
                cells_left -= tasks[next].cells;
            }
            for (const std::size_t declined : collect(listener)) {
                queue.push_front(declined);
                cells_left += tasks[declined].cells;
            }
        }
    }

  private:
    static constexpr std::size_t idle = SIZE_MAX;
    struct Process {
        pid_t id = 0;
        int socket = -1;
        std::size_t task = idle;
        int cores = 0;
        std::uint64_t cells_done = 0;
    };

    [[nodiscard]] int busy_cores() const {
        int busy = 0;
        for (const Process& process : processes_) {
            busy += process.task != idle ? process.cores : 0;
        }
        return busy;
    }

    /// Memory goes with the cores.
    [[nodiscard]] int cores_for(std::size_t memory) const {
        return static_cast<int>(
            std::clamp<std::size_t>(memory / (memory_of_one() + 1) + 1, 1, static_cast<std::size_t>(threads_)));
    }

    [[nodiscard]] int living() const {
        return static_cast<int>(std::ranges::count_if(processes_, [](const Process& p) { return p.socket >= 0; }));
    }

    /// An idle process, or else the place for a new one; null if there is neither.
    Process* free_seat() {
        auto found = std::ranges::find_if(processes_, [](const Process& p) { return p.task == idle && p.socket >= 0; });
        if (found == processes_.end() && living() < seats_) {
            found = std::ranges::find(processes_, idle, &Process::task);
        }
        return found != processes_.end() ? &*found : nullptr;
    }

    /// A job's threads are its share of what is left, so the last large jobs take all the cores.
    [[nodiscard]] int threads_for(std::uint64_t cells, std::uint64_t cells_left, int cores) const {
        const double share =
            std::ceil(cores * static_cast<double>(cells) / static_cast<double>(std::max<std::uint64_t>(cells_left, 1)));
        const auto wanted = static_cast<int>(
            std::clamp<std::uint64_t>(static_cast<std::uint64_t>(share), 1, cells / cells_per_thread + 1));
        return gpus_ > 0 ? std::clamp(wanted, std::max(1, cores / std::min(jobs_per_gpu * gpus_, seats_)),
                                      cores / std::min(gpus_, seats_))
                         : wanted;
    }

    void spawn(Process& process) {
        std::array<int, 2> sockets{};
        const pid_t parent = ::getpid();
        if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets.data()) != 0 || (process.id = ::fork()) < 0) {
            throw Error(fmt::format("cannot start a worker process: {}; use fewer --threads",
                                    std::error_code(errno, std::generic_category()).message()));
        }
        if (process.id == 0) {
            // If the batch is killed, no worker lives on to write beside the next run.
            if (::prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || ::getppid() != parent) {
                _exit(1);
            }
            for (const Process& other : processes_) {
                ::close(other.socket);
            }
            ::close(sockets[0]);
            serve(sockets[1], static_cast<int>(&process - processes_.data()), handler_);
        }
        ::close(sockets[1]);
        process.socket = sockets[0];
    }

    /// Returns the wait status.
    static int stop(Process& process) {
        int status = 0;
        if (process.socket >= 0) {
            ::close(process.socket);
            while (::waitpid(process.id, &status, 0) < 0 && errno == EINTR) {
            }
        }
        process = {};
        return status;
    }

    void start(std::size_t number, const Task& task, int threads, int cores_taken, int cores) {
        Process& process = *free_seat();
        if (process.socket < 0) {
            spawn(process);
        }
        process = {process.id, process.socket, number, cores_taken, 0};
        send_message(process.socket,
                     {{"task", task.content},
                      {"threads", threads},
                      {"memory", memory_ / static_cast<std::size_t>(cores) * static_cast<std::size_t>(cores_taken)}});
    }

    /// Returns the tasks that were declined.
    std::vector<std::size_t> collect(const Listener& listener) {
        std::vector<std::size_t> declined;
        std::vector<pollfd> waiting;
        waiting.reserve(processes_.size());
        for (const Process& process : processes_) {
            waiting.push_back({process.task != idle ? process.socket : -1, POLLIN, 0});
        }
        ::poll(waiting.data(), waiting.size(), 100);
        std::uint64_t running = 0;
        for (std::size_t i = 0; i < waiting.size(); ++i) {
            Process& process = processes_[i];
            const std::size_t task = process.task;
            const Json message =
                waiting[i].revents != 0 ? receive_message(process.socket) : Json{{"progress", process.cells_done}};
            if (message.is_null()) {
                const int status = stop(process);
                listener.finished(
                    task,
                    {{"error",
                      fmt::format("its worker died (signal {}): the file may be damaged, or the machine out of memory",
                                  WIFSIGNALED(status) ? WTERMSIG(status) : 0)}});
            } else if (message.contains("result") && message["result"].contains(declined_key) && living() > 1) {
                stop(process);
                seats_ = living();
                declined.push_back(task);
            } else if (message.contains("result")) {
                process.task = idle;
                listener.finished(task, message["result"]);
            } else if (task != idle) {
                running += process.cells_done = message["progress"];
            }
        }
        listener.running(running);
        return declined;
    }

    Handler handler_;
    int threads_;
    std::size_t memory_;
    int gpus_ = 0;
    int seats_ = 0; ///< The most processes at once.
    std::vector<Process> processes_;
};

} // namespace

std::unique_ptr<Workers> worker_processes(Handler handler, int threads, std::size_t memory) {
    return std::make_unique<Processes>(std::move(handler), threads, memory);
}

} // namespace frostgrid::batch
