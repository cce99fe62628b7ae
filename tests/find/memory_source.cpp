#include "tests/find/memory_source.hpp"

#include "kernels/tables/options.hpp"

namespace frostgrid::io {
namespace {

Attributes attributes_from(const Given& given) {
    Attributes attributes;
    for (const auto& [name, value] : given) {
        const auto* number = std::get_if<double>(&value);
        attributes[name] =
            std::holds_alternative<const char*>(value)
                ? Attribute{Type::text, std::get<const char*>(value)}
                : Attribute{Type::f64, "", number != nullptr ? std::vector{*number} : std::get<2>(value)};
    }
    return attributes;
}

class MemoryStorage final : public Storage {
  public:
    MemoryStorage(const std::vector<double>& values, Shape shape, std::size_t& reads)
        : values_(values), shape_(std::move(shape)), reads_(reads) {}

  private:
    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        ++reads_;
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * sizeof(double));
        auto* to = slab.bytes.data<double>();
        Shape index(count.size());
        do {
            std::size_t cell = 0;
            for (std::size_t d = 0; d < count.size(); ++d) {
                cell = cell * shape_[d] + start[d] + index[d];
            }
            *to++ = values_[cell % values_.size()];
        } while (advance(index, count));
    }

    const std::vector<double>& values_;
    Shape shape_;
    std::size_t& reads_;
};

} // namespace

MemorySource::MemorySource(const std::vector<Made>& made, const Given& globals, std::string file) {
    name = std::move(file);
    attributes = attributes_from(globals);
    std::map<std::string, int, std::less<>> ids;
    std::vector<Variable> found;
    for (const Made& one : made) {
        const std::size_t bracket = one.signature.find('(');
        const std::string path = one.signature.substr(0, bracket);
        const std::size_t leaf = path.rfind('/') + 1;
        Variable variable = {path.substr(leaf), path.substr(0, leaf), {}, Type::f64, attributes_from(one.attributes)};
        variable.coded = one.coded;
        const std::string list = one.signature.substr(bracket + 1, one.signature.size() - bracket - 2);
        for (const std::string_view dimension : list.empty() ? std::vector<std::string_view>() : split(list, ',')) {
            const std::string_view own = dimension.substr(0, dimension.find('='));
            const int id = ids.try_emplace(std::string(own), static_cast<int>(ids.size())).first->second;
            variable.dimensions.push_back(
                {std::string(own), std::stoul(std::string(dimension.substr(own.size() + 1))), false, id});
        }
        found.push_back(std::move(variable));
        values_.push_back(one.values);
    }
    list(std::move(found));
}

std::unique_ptr<Storage> MemorySource::open(const Variable& variable) const {
    auto storage = std::make_unique<MemoryStorage>(values_[variable.index], variable.shape(), reads);
    storage->chunk = chunk.size() == variable.dimensions.size() ? chunk : Shape();
    return storage;
}

Selection choose(const Source& source, const Choices& choices, std::vector<Output> outputs) {
    Request request;
    request.outputs = std::move(outputs);
    return select_fields(Survey({&source}, choices.units), choices, request);
}

std::string refusal(const Source& source, const Choices& choices) {
    try {
        choose(source, choices);
    } catch (const Undecided& stop) {
        return stop.what();
    }
    return "";
}

std::string names_in(const Selection& selection) {
    std::string names;
    for (const Field* field : selection.fields()) {
        names += (names.empty() ? "" : " ") + field->variable().path();
    }
    return names;
}

std::string_view rule_against(const Selection& selection, std::string_view path) {
    for (const Weighed& other : selection.alternatives) {
        if (other.candidate.variable->path() == path) {
            return other.rule;
        }
    }
    return "none: it is read, or not recognized";
}

} // namespace frostgrid::io
