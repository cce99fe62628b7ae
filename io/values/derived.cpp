#include "io/values/derived.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

constexpr std::size_t usual_chunk_cells = std::size_t{1} << 18;
constexpr std::size_t most_chunk_cells = std::size_t{1} << 22;
constexpr std::size_t levels_at_once = 8; // Of midpoints; each chunk reads one level more than it has.

class DerivedStorage final : public Storage {
  public:
    DerivedStorage(const Derivation& derivation, const Shape& shape) : derivation_(derivation) {
        const Storage& original = derivation.from->storage();
        const std::size_t along = derivation.dimension;
        compressed = original.compressed;
        chunk = original.chunk.empty() ? shape : original.chunk;
        chunk[along] = summed() ? shape[along] : std::max(original.chunk.empty() ? 0 : chunk[along], levels_at_once);
        const std::size_t most = original.chunk.empty() ? usual_chunk_cells : most_chunk_cells;
        for (std::size_t d = 0; d < chunk.size(); ++d) {
            chunk[d] = std::max<std::size_t>(1, std::min(chunk[d], shape[d]));
        }
        for (std::size_t d = 0; d < chunk.size() && cells_of(chunk) > most; ++d) {
            chunk[d] = d == along ? chunk[d] : std::max<std::size_t>(1, most / (cells_of(chunk) / chunk[d]));
        }
    }

  private:
    [[nodiscard]] bool summed() const { return derivation_.kind == Derivation::Kind::summed; }

    void fetch(const Shape& start, const Shape& count, Slab& slab) override {
        const std::size_t levels = count[derivation_.dimension];
        const std::size_t inner = cells_of(std::span(count).subspan(derivation_.dimension + 1));
        const std::size_t stored_levels = levels + (summed() ? 0 : 1);
        Shape wanted = count;
        wanted[derivation_.dimension] = stored_levels;
        const std::vector<double> stored = read_values(*derivation_.from, start, wanted);
        slab.shape = count;
        slab.bytes.resize(cells_of(count) * sizeof(double));
        std::vector<double> above(inner);
        for (std::size_t outer = 0; outer < cells_of(count) / (levels * inner); ++outer) {
            std::ranges::fill(above, derivation_.top);
            for (std::size_t step = 0; step < levels; ++step) {
                const std::size_t level = derivation_.top_first ? step : levels - 1 - step;
                const double* from = stored.data() + (outer * stored_levels + level) * inner;
                double* to = slab.bytes.data<double>() + (outer * levels + level) * inner;
                for (std::size_t i = 0; i < inner; ++i) {
                    to[i] = summed() ? above[i] + from[i] / 2 : (from[i] + from[i + inner]) / 2;
                    above[i] += from[i];
                }
            }
        }
    }

    Derivation derivation_;
};

} // namespace

Variable derived_variable(const Derivation& derivation) {
    const Variable& from = *derivation.from;
    Variable variable = {from.name, from.group, from.dimensions, Type::f64, {},
                         false,     from.lazy,  from.source,     from.index};
    for (const auto& [name, attribute] : from.attributes) {
        if (listed("units|unit|basename|coordinates|grid_mapping|cell_measures|grib_nv", lowercase(name))) {
            variable.attributes[name] = attribute;
        }
    }
    variable.dimensions[derivation.dimension].length -= derivation.kind == Derivation::Kind::midpoints ? 1 : 0;
    variable.derivation = std::make_shared<const Derivation>(derivation);
    variable.opened = std::make_shared<DerivedStorage>(derivation, variable.shape());
    return variable;
}

const Variable& original_of(const Variable& variable) {
    return variable.derivation ? *variable.derivation->from : variable;
}

} // namespace frostgrid::io
