#include "io/grib/listing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace frostgrid::io::grib {
namespace {

using Compute = std::function<void(std::size_t, std::span<double>)>;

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

Attributes texts(std::initializer_list<std::pair<const char*, std::string_view>> entries) {
    Attributes attributes;
    for (const auto& [name, text] : entries) {
        if (!text.empty()) {
            attributes[name] = {Type::text, std::string(text), {}, attributes.size()};
        }
    }
    return attributes;
}

Attribute numbers(Type type, std::vector<double> values) { return {type, "", std::move(values), SIZE_MAX}; }

std::string Listing::group_for(std::initializer_list<const char*> names) {
    if (std::ranges::any_of(names, [&](const char* name) { return in_root_.contains(name); })) {
        return fmt::format("axes{}/", ++groups_);
    }
    in_root_.insert(names.begin(), names.end());
    return "";
}

std::string Listing::add(Variable variable, Opener opener) {
    openers.push_back(std::move(opener));
    variable.coded = true;
    return variables.emplace_back(std::move(variable)).path();
}

std::string Listing::add(Variable variable, std::vector<double> values) {
    return add_computed(std::move(variable), [all = std::move(values)](std::size_t first, std::span<double> some) {
        std::copy_n(all.data() + first, some.size(), some.data());
    });
}

std::string Listing::add_computed(Variable variable, Compute compute) {
    return add(std::move(variable),
               [how = std::move(compute)](const Variable& own) { return std::make_unique<ComputedStorage>(own, how); });
}

} // namespace frostgrid::io::grib
