#include "io/source/computed.hpp"

#include <algorithm>
#include <utility>

namespace frostgrid::io {
namespace {

class ComputedStorage final : public Storage {
  public:
    ComputedStorage(const Variable& variable, Compute compute)
        : shape_(variable.shape()), type_(variable.type), compute_(std::move(compute)) {}

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * size_of(type_));
        Shape rows = count;
        std::vector<double> row(rows.empty() ? 1 : std::exchange(rows.back(), 1));
        Shape index(rows.size());
        std::size_t done = 0;
        do {
            std::size_t first = 0;
            for (std::size_t d = 0; d < index.size(); ++d) {
                first = first * shape_[d] + start[d] + index[d];
            }
            compute_(first, row);
            with_type(type_, [&]<class Stored>(Stored) {
                std::ranges::transform(row, slab.bytes.data<Stored>() + done,
                                       [](double x) { return static_cast<Stored>(x); });
            });
            done += row.size();
        } while (advance(index, rows));
    }

    Shape shape_;
    Type type_;
    Compute compute_;
};

} // namespace

Compute from_values(std::vector<double> values) {
    return [all = std::make_shared<const std::vector<double>>(std::move(values))](std::size_t first,
                                                                                  std::span<double> some) {
        std::copy_n(all->data() + first, some.size(), some.data());
    };
}

std::unique_ptr<Storage> computed_storage(const Variable& variable, Compute compute) {
    return std::make_unique<ComputedStorage>(variable, std::move(compute));
}

} // namespace frostgrid::io
