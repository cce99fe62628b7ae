#include "io/catalog.hpp"

namespace {
struct EmptySource final : frostgrid::io::Source {
    [[nodiscard]] std::unique_ptr<frostgrid::io::Storage> open(const frostgrid::io::Variable&) const override {
        return nullptr;
    }
};
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace frostgrid;
    const std::string text(data, data + size);
    EmptySource source;
    source.variables.push_back({&source, "hyam", "a/b/"});
    source.variables[0].attributes["formula_terms"].text = text;
    io::parse_terms(text);
    io::referred_to(source.variables[0], "formula_terms");
    static_cast<void>(source.variables[0].attributes.numbers("formula_terms"));
    return 0;
}
