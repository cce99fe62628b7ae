// A library may not fork, so its one worker is the calling thread, and each task has all the threads.
#include "host/batch/workers.hpp"

namespace frostgrid::batch {
namespace {

class WorkerHere final : public Workers {
  public:
    WorkerHere(Handler handler, int threads, std::size_t memory)
        : handler_(std::move(handler)), threads_(threads), memory_(memory) {}

    [[nodiscard]] int count() const override { return 1; }
    [[nodiscard]] int threads_here() const override { return threads_; }
    [[nodiscard]] std::size_t memory_of_one() const override { return memory_; }

    void run(const std::vector<Task>& tasks, const Listener& listener) override {
        std::exception_ptr stopped; // The handler would turn it into a message.
        const auto progress = [&](std::uint64_t cells) {
            try {
                listener.running(cells);
            } catch (...) {
                stopped = std::current_exception();
                throw Error("stopped");
            }
        };
        for (std::size_t i = 0; i < tasks.size(); ++i) {
            const Json result = handler_(tasks[i].content, {0, 0, threads_, memory_, progress});
            if (stopped) {
                std::rethrow_exception(stopped);
            }
            listener.finished(i, result);
            listener.running(0);
        }
    }

  private:
    Handler handler_;
    int threads_;
    std::size_t memory_;
};

} // namespace

std::unique_ptr<Workers> worker_here(Handler handler, int threads, std::size_t memory) {
    return std::make_unique<WorkerHere>(std::move(handler), threads, memory);
}

} // namespace frostgrid::batch
