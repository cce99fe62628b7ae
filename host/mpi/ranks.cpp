#include "host/mpi/ranks.hpp"

#include "host/files/job.hpp"

#include <mpi.h>
#include <sched.h>

#include <deque>
#include <future>
#include <numeric>
#include <set>
#include <thread>
#include <utility>

namespace frostgrid::mpi {
namespace {

constexpr auto pause = std::chrono::microseconds(200);

/// The rank that has sent something, or -1.
int waiting_sender(int from = MPI_ANY_SOURCE) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(from, 0, MPI_COMM_WORLD, &arrived, &status);
    return arrived != 0 ? status.MPI_SOURCE : -1;
}

class Ranks final : public batch::Workers {
  public:
    Ranks(batch::Handler handler, batch::Seat seat)
        : handler_(std::move(handler)), seat_(std::move(seat)), tasks_(static_cast<std::size_t>(rank_count()), idle) {}
    ~Ranks() override {
        for (int rank = 1; rank < rank_count(); ++rank) {
            if (tasks_[static_cast<std::size_t>(rank)] != idle) {
                receive(rank);
            }
            send(nullptr, rank);
        }
    }

    [[nodiscard]] int count() const override { return rank_count(); }
    [[nodiscard]] int threads_here() const override { return resources().threads; }
    [[nodiscard]] std::size_t memory_of_one() const override { return resources().memory; }

    void run(const std::vector<batch::Task>& tasks, const batch::Listener& listener) override {
        std::future<Json> own;
        std::deque<std::size_t> queue(tasks.size());
        std::iota(queue.begin(), queue.end(), 0);
        std::set<std::size_t> retired;
        for (std::size_t finished = 0; finished < tasks.size();) {
            for (std::size_t rank = 0; rank < tasks_.size() && !queue.empty(); ++rank) {
                if (tasks_[rank] == idle && !retired.contains(rank)) {
                    const Json& content = tasks[queue.front()].content;
                    tasks_[rank] = queue.front();
                    queue.pop_front();
                    rank == 0 ? void(own = std::async(std::launch::async,
                                                      [this, &content] { return handler_(content, seat_); }))
                              : send(content, static_cast<int>(rank));
                }
            }
            int rank = waiting_sender();
            if (rank < 0 && own.valid()) {
                rank = own.wait_for(pause) == std::future_status::ready ? 0 : -1;
            } else if (rank < 0) {
                std::this_thread::sleep_for(pause);
            }
            if (rank >= 0) {
                const Json result = rank == 0 ? own.get() : receive(rank);
                const std::size_t task = std::exchange(tasks_[static_cast<std::size_t>(rank)], idle);
                if (result.contains(batch::declined_key) && retired.size() + 1 < tasks_.size()) {
                    retired.insert(static_cast<std::size_t>(rank));
                    queue.push_front(task);
                } else {
                    listener.finished(task, result);
                    ++finished;
                }
            }
            listener.running(0);
        }
    }

  private:
    [[nodiscard]] Resources resources() const { return Resources({.threads = seat_.threads, .memory = seat_.memory}); }

    static constexpr std::size_t idle = SIZE_MAX;
    batch::Handler handler_;
    batch::Seat seat_;
    std::vector<std::size_t> tasks_; ///< What each rank is doing.
};

} // namespace

int rank_count() {
    int count = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    return count;
}

batch::Seat take_seat(const Request& request) {
    batch::Seat seat;
    MPI_Comm machine = MPI_COMM_NULL;
    int neighbors = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &seat.rank);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, seat.rank, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &seat.local_rank);
    MPI_Comm_size(machine, &neighbors);

    // Ranks that were not bound apart have overlapping masks, and share those cores.
    cpu_set_t own;
    CPU_ZERO(&own);
    sched_getaffinity(0, sizeof(own), &own);
    std::vector<cpu_set_t> masks(static_cast<std::size_t>(neighbors));
    MPI_Allgather(&own, sizeof(own), MPI_BYTE, masks.data(), sizeof(own), MPI_BYTE, machine);
    MPI_Comm_free(&machine);
    int sharing = 0;
    for (cpu_set_t& mask : masks) {
        CPU_AND(&mask, &mask, &own);
        sharing += CPU_COUNT(&mask) > 0 ? 1 : 0;
    }
    seat.threads = request.threads > 0 ? request.threads : std::max(1, available_threads() / std::max(sharing, 1));
    seat.memory = request.memory;
    return seat;
}

void send(const Json& message, int rank) {
    const std::vector<std::uint8_t> bytes = Json::to_cbor(message);
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, 0, MPI_COMM_WORLD);
}

Json receive(int rank) {
    while (waiting_sender(rank) < 0) {
        std::this_thread::sleep_for(pause);
    }
    MPI_Status status;
    int length = 0;
    MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &length);
    std::vector<std::uint8_t> bytes(static_cast<std::size_t>(length));
    MPI_Recv(bytes.data(), length, MPI_BYTE, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return Json::from_cbor(bytes);
}

std::unique_ptr<batch::Workers> rank_workers(batch::Handler handler, batch::Seat seat) {
    return std::make_unique<Ranks>(std::move(handler), std::move(seat));
}

void serve(const batch::Handler& handler, const batch::Seat& seat) {
    for (Json task = receive(0); !task.is_null(); task = receive(0)) {
        send(handler(task, seat), 0);
    }
}

} // namespace frostgrid::mpi
