#include "io/source/source.hpp"

namespace {
struct OneVariable final : frostgrid::io::Source {
    explicit OneVariable(const frostgrid::io::Variable& variable) { list({variable}); }
    [[nodiscard]] std::unique_ptr<frostgrid::io::Storage> open(const frostgrid::io::Variable&) const override {
        return nullptr;
    }
};
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace frostgrid;
    const std::string text(data, data + size);
    io::Variable variable = {"hyam", "a/b/"};
    variable.attributes["formula_terms"].text = text;
    const OneVariable source(variable);
    io::parse_terms(text);
    io::referred_to(source.variables()[0], "formula_terms");
    static_cast<void>(source.variables()[0].attributes.numbers("formula_terms"));
    return 0;
}
