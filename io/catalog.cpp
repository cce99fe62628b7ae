#include "io/catalog.hpp"

#include "kernels/tables/names.hpp"
#include "kernels/tables/options.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

namespace frostgrid::io {
namespace {

std::vector<std::string> words_of(std::string_view text) {
    std::vector<std::string> words(1);
    for (const char c : text) {
        const bool blank = c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == ',' || c == '\0';
        if (c == ':' && words.back().empty() && words.size() > 1) {
            words.pop_back();
        }
        if (!blank) {
            words.back() += c;
        }
        if ((blank || c == ':') && !words.back().empty()) {
            words.emplace_back();
        }
    }
    std::erase(words, "");
    return words;
}

} // namespace

std::size_t cells_of(std::span<const std::size_t> shape) {
    std::size_t cells = std::find(shape.begin(), shape.end(), 0) == shape.end() ? 1 : 0;
    for (const std::size_t length : shape) {
        if (__builtin_mul_overflow(cells, length, &cells)) {
            return SIZE_MAX;
        }
    }
    return cells;
}

bool advance(Shape& index, const Shape& shape) {
    for (std::size_t d = index.size(); d-- > 0; index[d] = 0) {
        if (++index[d] < shape[d]) {
            return true;
        }
    }
    return false;
}

std::size_t size_of(Type type) {
    return with_type(type, [](auto zero) { return sizeof(zero); });
}

std::string Attributes::text(std::string_view name) const {
    auto found = find(name);
    if (found == end()) {
        found = std::find_if(begin(), end(), [&](const auto& entry) {
            return entry.first.size() == name.size() && lowercase(entry.first) == lowercase(name);
        });
    }
    return found == end() ? "" : found->second.text;
}

std::vector<double> Attributes::numbers(std::string_view name) const {
    const auto found = find(name);
    if (found == end()) {
        return {};
    }
    std::vector<double> result = found->second.numbers;
    for (const std::string& word : words_of(found->second.text)) {
        std::string_view rest = word;
        // Text written from CDL may keep the type's suffix, as in "-999.f".
        if (const auto value = take_number(rest); value && is_any(lowercase(rest), {"", "f", "d", "s", "l"})) {
            result.push_back(*value);
        }
    }
    return result;
}

std::optional<double> Attributes::number(std::string_view name) const {
    const std::vector<double> all = numbers(name);
    return all.empty() ? std::nullopt : std::optional(all[0]);
}

void Buffer::Free::operator()(void* bytes) const { std::free(bytes); }

void Buffer::resize(std::size_t bytes) {
    if (bytes > capacity_ || !bytes_) {
        constexpr std::size_t huge_page = std::size_t{2} << 20;
        const std::size_t alignment = bytes >= huge_page ? huge_page : 64;
        bytes_.reset();
        capacity_ = (bytes / alignment + 1) * alignment;
        bytes_.reset(std::aligned_alloc(alignment, capacity_));
        if (!bytes_) {
            throw Error(
                fmt::format("out of memory for a buffer of {} bytes; use fewer threads or a lower --memory", bytes));
        }
        if (alignment == huge_page) {
            madvise(bytes_.get(), bytes / huge_page * huge_page, MADV_HUGEPAGE); // Fewer page faults; only a hint.
        }
    }
    size_ = bytes;
}

void Storage::read(const Shape& start, const Shape& count, Slab& slab) {
    {
        const std::lock_guard lock(mutex_);
        if (auto kept = kept_.extract(start)) {
            slab = std::move(kept.mapped());
            return;
        }
    }
    fetch(start, count, slab);
}

void Storage::keep(const Shape& start, Slab slab) {
    const std::lock_guard lock(mutex_);
    kept_[start] = std::move(slab);
}

std::string Variable::label() const { return printable(fmt::format("{}: variable '{}'", source->name, path())); }

Shape Variable::shape() const {
    Shape result;
    for (const Dimension& dimension : dimensions) {
        result.push_back(dimension.length);
    }
    return result;
}

Storage& Variable::storage() const {
    if (!opened) {
        if (dimensions.size() > most_dimensions || cells_of(shape()) > most_cells) {
            throw Error(fmt::format("{} is too large: the limits are {} dimensions and 2^40 cells. Split the file",
                                    label(), most_dimensions));
        }
        if (!is_numeric(type)) {
            throw Error(label() + " does not hold numbers");
        }
        opened = source->open(*this);
    }
    return *opened;
}

const Variable* Source::find(std::string_view reference, std::string_view group) const {
    std::string scope(reference.starts_with('/') ? "" : group);
    const auto leave_group = [&] { scope.resize(scope.size() < 2 ? 0 : scope.rfind('/', scope.size() - 2) + 1); };
    reference.remove_prefix(reference.starts_with('/') ? 1 : 0);
    for (; reference.starts_with("../"); reference.remove_prefix(3)) {
        leave_group();
    }
    for (bool root_seen = false; !root_seen; leave_group()) {
        root_seen = scope.empty();
        const std::string path = scope + std::string(reference);
        for (const Variable& variable : variables) {
            if (path.ends_with(variable.name) && variable.path() == path) {
                return &variable;
            }
        }
    }
    const auto anywhere =
        std::find_if(variables.begin(), variables.end(), [&](const Variable& v) { return v.name == reference; });
    return anywhere == variables.end() ? nullptr : &*anywhere;
}

const Variable* Source::coordinate_of(const Dimension& dimension) const {
    for (const Variable& variable : variables) {
        const bool one_dimensional =
            variable.dimensions.size() == 1 || (variable.dimensions.size() == 2 && variable.type == Type::text);
        if (one_dimensional && variable.dimensions[0].id == dimension.id && variable.name == dimension.name) {
            return &variable;
        }
    }
    return nullptr;
}

std::vector<const Variable*> referred_to(const Variable& variable, std::string_view attribute) {
    std::vector<const Variable*> found;
    for (std::string word : words_of(variable.attributes.text(attribute))) {
        // Only in `grid_mapping` is the word before a colon a variable.
        if (word.ends_with(':') && attribute == "grid_mapping") {
            word.pop_back();
        }
        const Variable* other = variable.source->find(word, variable.group);
        if (other != nullptr && std::find(found.begin(), found.end(), other) == found.end()) {
            found.push_back(other);
        }
    }
    return found;
}

std::map<std::string, std::string> parse_terms(std::string_view text) {
    const std::vector<std::string> words = words_of(text);
    std::map<std::string, std::string> terms;
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
        if (words[i].size() > 1 && words[i].ends_with(':') && !words[i + 1].ends_with(':')) {
            terms.emplace(lowercase(words[i].substr(0, words[i].size() - 1)), words[i + 1]);
        }
    }
    return terms;
}

std::string lowercase(std::string_view text) {
    std::string result(text);
    std::transform(result.begin(), result.end(), result.begin(),
                   [](char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; });
    return result;
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> pieces) {
    return std::any_of(pieces.begin(), pieces.end(),
                       [&](std::string_view piece) { return text.find(piece) != std::string_view::npos; });
}

bool is_any(std::string_view text, std::initializer_list<std::string_view> choices) {
    return std::find(choices.begin(), choices.end(), text) != choices.end();
}

} // namespace frostgrid::io
