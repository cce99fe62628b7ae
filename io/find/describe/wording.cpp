#include "io/find/describe/wording.hpp"

#include "kernels/tables/options.hpp"

#include <algorithm>

namespace frostgrid::io {
namespace {

using Kind = Place::Kind;

constexpr std::size_t longest_text = 400;
constexpr std::size_t longest_key = 32;
constexpr double lowest_bare_level = 250; // hPa; a smaller number in a name is as often a height or a sensor's.

struct Token {
    std::string text; ///< In lower case.
    bool number = false;
    bool glued = false; ///< No separator comes before it.
    bool bracketed = false;
    bool hyphenated = false; ///< To the word before it.
    std::size_t clause = 0;  ///< Commas and brackets begin a new one.
};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

/// Splits at separators, between letters and digits, and within "airTemperature" and "RHTop".
std::vector<Token> tokens_of(std::string_view text) {
    std::vector<Token> tokens;
    bool bracketed = false;
    std::size_t clause = 0;
    const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : ' '; };
    for (std::size_t i = 0, previous_end = SIZE_MAX; i < text.size();) {
        const std::size_t start = i++;
        const bool number = is_digit(text[start]);
        if (!number && !is_lower(text[start]) && !is_upper(text[start])) {
            bracketed =
                text[start] == '(' || text[start] == '[' || (bracketed && text[start] != ')' && text[start] != ']');
            clause += std::string_view(",;()[]").find(text[start]) == std::string_view::npos ? 0 : 1;
            continue;
        }
        while (number ? is_digit(at(i)) || (at(i) == '.' && is_digit(at(i + 1)))
                      : is_lower(at(i)) || (is_upper(at(i)) && is_upper(at(i - 1)) && !is_lower(at(i + 1)))) {
            ++i;
        }
        std::string word = lowercase(text.substr(start, i - start));
        if (const std::size_t british = word.find("vapour"); british != std::string::npos) {
            word.erase(british + 4, 1);
        }
        if (word != "the") {
            tokens.push_back(
                {word, number, start == previous_end, bracketed, start > 0 && text[start - 1] == '-', clause});
        }
        previous_end = i;
    }
    return tokens;
}

/// Some are listed with their quantity, as `tmax` is. In `t_max` the two are read apart.
bool is_qualifier(const Word& word) { return word.sense == Sense::medium || word.sense == Sense::statistic; }

/// A word for a medium or a statistic, where it stands.
struct Qualifier {
    const Word* word;
    std::string text;
    std::size_t clause;
    std::size_t end; ///< The token after it.
    bool in_remark;  ///< In a later clause than the quantity.
};

class Reader {
  public:
    Reader(std::string_view text, bool is_name) : tokens_(tokens_of(text.substr(0, longest_text))), is_name_(is_name) {}

    Wording run() {
        for (std::size_t taken = 0; at_ < tokens_.size(); at_ += taken) {
            taken = take_measurement();
            taken = taken > 0 ? taken : take_word();
        }
        weigh_qualifiers();
        combine();
        return result_;
    }

  private:
    /// The longest run of tokens from `first` for which `find` has an entry, and its length.
    template <class Find> auto longest(std::size_t first, const Find& find) const {
        std::pair<decltype(find(std::string())), std::size_t> best = {};
        std::string key;
        for (std::size_t i = first; i < tokens_.size() && key.size() < longest_key; ++i) {
            key += tokens_[i].text;
            const auto entry = find(key);
            // The 2 of `t2m` belongs to the m.
            const bool splits_measurement = entry != nullptr && tokens_[i].number && i + 1 < tokens_.size() &&
                                            find_number_unit(tokens_[i + 1].text) != nullptr &&
                                            tokens_[i + 1].text.starts_with('m');
            best = entry != nullptr && !splits_measurement ? std::pair(entry, i + 1 - first) : best;
        }
        return best;
    }

    [[nodiscard]] std::string joined(std::size_t count, std::string_view between) const {
        std::string text;
        for (std::size_t i = at_; i < at_ + count; ++i) {
            text.append(i == at_ ? "" : between).append(tokens_[i].text);
        }
        return text;
    }

    void set_place(const Place& place) {
        const auto strength = [](Kind kind) { return kind == Kind::pressure ? Kind::height : kind; };
        result_.place = strength(place.kind) > strength(result_.place.kind) ? place : result_.place;
    }

    void add_to_label(std::size_t count) {
        result_.label.append(result_.label.empty() ? "" : " ").append(joined(count, " "));
        result_.plain = false;
    }

    /// A number and its unit. Returns how many tokens it took.
    std::size_t take_measurement() {
        if (!tokens_[at_].number) {
            return 0;
        }
        std::size_t digits = 1;
        double value = whole_number(tokens_[at_].text).value_or(0);
        for (const std::size_t count : {2U, 3U}) { // Names write 1.5 m as 1_5m and 1p5m.
            if (at_ + count < tokens_.size() && is_any(joined(count, " "), {"1 5", "1 p 5"})) {
                digits = count;
                value = 1.5;
            }
        }
        const auto [unit, length] = longest(at_ + digits, find_number_unit);
        if (unit == nullptr) {
            const bool level = is_name_ && result_.role && result_.understood && value >= lowest_bare_level &&
                               value <= 1000 && std::fmod(value, 25) == 0;
            set_place(level ? Place{Kind::pressure, 100 * value} : Place());
            return level ? 1 : 0;
        }
        const bool is_layer = at_ > 0 && tokens_[at_ - 1].number; // As in "30-0 mb".
        const std::string name = (is_layer ? tokens_[at_ - 1].text + " " : "") + joined(digits + length, " ");
        set_place({unit->kind, value * unit->to_si, unit->kind == Kind::other ? name : ""});
        if (unit->underground) {
            result_.medium = {Medium::soil, joined(digits + length, " ")};
        }
        if (unit->kind == Kind::unstated) {
            add_to_label(digits + length);
        }
        return digits + length;
    }

    std::size_t take_word() {
        auto [word, length] = longest(at_, find_word);
        const bool may_abbreviate = !result_.role && !in_aside_ && (is_name_ || at_ == 0);
        if (const auto [short_word, short_length] = longest(at_, find_abbreviation);
            may_abbreviate && short_word != nullptr && (short_length >= length || is_qualifier(*word)) &&
            (is_humidity(short_word->role) || !result_.has(Sense::h2o))) { // The P of `H2O_P1` is no pressure.
            word = short_word;
            length = short_length;
            // `p_l` may be `pl`, or the p of a sensor "l".
            if (length == 2 && !tokens_[at_ + 1].glued && joined(2, "").size() < 4) {
                result_.label = tokens_[at_ + 1].text;
                result_.plain = false;
                if (tokens_[at_ + 1].number && find_abbreviation(tokens_[at_].text) != nullptr) {
                    word = find_abbreviation(tokens_[at_].text);
                    result_.understood = false;
                }
            }
        }
        if (word == nullptr) {
            take_unknown(1);
            return 1;
        }
        apply(*word, length);
        return length;
    }

    void take_unknown(std::size_t length) {
        if (!tokens_[at_].number) {
            obscure_clauses_.push_back(tokens_[at_].clause);
        }
        if (!in_aside_ && !tokens_[at_].bracketed) {
            result_.understood = false;
            result_.leads = result_.leads && result_.role.has_value();
        }
        add_to_label(length);
    }

    void take_quantity(const Word& word, std::size_t length) {
        const auto is_point = [](Role role) { return role == Role::dew_point || role == Role::frost_point; };
        const Role first = result_.role.value_or(word.role);
        // Spelled out, a quantity says more than the abbreviation before it, or than the temperature that it is.
        const bool refines = !result_.role || (first == Role::temperature && is_point(word.role)) ||
                             (result_.abbreviated && is_ratio(first) && is_ratio(word.role));
        const bool repeats = word.role == first ||
                             (word.role == Role::temperature && (is_point(first) || is_temperature(first))) ||
                             (word.role == Role::pressure && result_.place.kind == Kind::pressure);
        if (refines) {
            result_.role = word.role;
            clause_of_role_ = tokens_[at_].clause;
            result_.abbreviated = word.sense != Sense::quantity;
            if (is_ratio(word.role) && mentions(joined(length, ""), "hum")) {
                result_.senses.set(static_cast<std::size_t>(Sense::vapor));
            }
        } else if (!repeats) {
            take_unknown(length);
        }
    }

    void apply(const Word& word, std::size_t length) {
        const bool phase = word.sense == Sense::water || word.sense == Sense::ice;
        if (in_aside_ && !phase && word.sense != Sense::near_surface) {
            // "Temperature from the soil probe", but not "air temperature over the sea".
            if (word.sense == Sense::medium && word.medium != Medium::other && result_.role == Role::temperature &&
                !result_.of_air()) {
                result_.suspicion = joined(length, " ");
            }
            return add_to_label(length);
        }
        result_.senses.set(static_cast<std::size_t>(word.sense));
        switch (word.sense) {
        case Sense::surface_abbreviation: set_place({Kind::near_surface}); [[fallthrough]];
        case Sense::quantity:
        case Sense::abbreviation:
        case Sense::frost_or_fahrenheit:
        case Sense::weak_abbreviation: return take_quantity(word, length);
        case Sense::either_point: return take_quantity({Sense::quantity, Role::dew_point}, length);
        case Sense::surface: return set_place({Kind::surface});
        case Sense::near_surface: return set_place({Kind::near_surface});
        case Sense::other_place: return set_place({Kind::other, 0, std::string(word.name)});
        case Sense::water:
        case Sense::ice:
            condensed_ = in_aside_ || !condensed_.empty() ? condensed_ : joined(length, " ");
            [[fallthrough]];
        case Sense::pressure_level:
        case Sense::half_levels:
        case Sense::full_levels:
        case Sense::link:
        case Sense::unit: result_.plain = false; return;
        case Sense::position: result_.position = word.name; break;
        case Sense::medium:
        case Sense::statistic:
            qualifiers_.push_back({&word, joined(length, " "), tokens_[at_].clause, at_ + length,
                                   !is_name_ && result_.role && tokens_[at_].clause > clause_of_role_});
            break;
        case Sense::treated:
            std::erase_if(qualifiers_, [&](const Qualifier& q) {
                return q.end == at_ && (tokens_[at_].hyphenated || q.word->statistic == Statistic::change);
            });
            break;
        case Sense::stand_in: result_.suspicion = joined(length, " "); break;
        case Sense::aside: in_aside_ = true; break;
        case Sense::neutral: break;
        default: return;
        }
        if (is_qualifier(word)) {
            // The quantity of "sensor temperature" and "reference pressure", so that they are weighed and shown.
            const Word* last = find_word(tokens_[at_ + length - 1].text);
            result_.role =
                !result_.role && last != nullptr && last->sense == Sense::quantity ? last->role : result_.role;
        }
        add_to_label(length);
    }

    /// "Temperature (maximum)" is an extreme. "Temperature (maximum overlap run)" may be none.
    void weigh_qualifiers() {
        for (const Qualifier& qualifier : qualifiers_) {
            const Word& word = *qualifier.word;
            if (word.senses_vapor && result_.role && is_humidity(*result_.role)) {
                continue;
            }
            const bool is_mean = word.sense == Sense::statistic && word.statistic < Statistic::extreme;
            if (qualifier.in_remark && !is_mean && std::ranges::count(obscure_clauses_, qualifier.clause) > 0) {
                result_.suspicion = qualifier.text;
            } else if (word.sense == Sense::medium && result_.medium.evidence.empty()) {
                result_.medium = {word.medium, qualifier.text};
            } else if (word.statistic > result_.statistic.value) {
                result_.statistic = {word.statistic, qualifier.text};
            }
        }
    }

    /// What the words say together.
    void combine() {
        Wording& w = result_;
        if (!w.role && is_name_ && w.has(Sense::h2o)) {
            w.role = w.has(Sense::by_mass) ? Role::mixing_ratio : Role::mole_fraction;
            w.abbreviated = true;
        } else if (!w.role && w.of_vapor() && (w.has(Sense::by_mass) || w.has(Sense::by_volume))) {
            w.role = Role::mixing_ratio;
        } else if (!w.role && w.has(Sense::pressure_level) && w.understood && !w.of_vapor()) {
            w.role = Role::pressure;
        } else if (is_name_ && tokens_.size() == 1 && tokens_[0].text == "air") {
            w.role = Role::temperature;
            w.abbreviated = true;
        }
        if (w.role == Role::temperature && w.has(Sense::potential)) {
            w.role = Role::potential_temperature;
        } else if (w.role == Role::pressure && w.of_vapor()) {
            w.role = Role::vapor_pressure;
        } else if (w.role == Role::mixing_ratio && w.has(Sense::by_volume)) {
            w.role = Role::mole_fraction;
        }
        const bool has_phases =
            w.role == Role::relative_humidity || w.role == Role::dew_point || w.role == Role::frost_point;
        if (w.role && !condensed_.empty() && !has_phases && w.medium.evidence.empty()) {
            w.medium = {w.role != Role::temperature ? Medium::other
                        : w.has(Sense::ice)         ? Medium::skin
                                                    : Medium::water,
                        condensed_};
        }
        if (!w.role && w.medium.evidence == "sat") { // Alone, it is as often a static or a surface air temperature.
            w.medium = {};
        }
        if (!w.role && is_name_) { // The first word of `qh_u` will be its quantity.
            w.label.erase(0, std::min(w.label.size(), w.label.find(' ')) + 1);
        }
    }

    std::vector<Token> tokens_;
    bool is_name_;
    std::size_t at_ = 0;
    std::vector<Qualifier> qualifiers_;
    std::vector<std::size_t> obscure_clauses_; ///< Those with a word that is not known.
    std::size_t clause_of_role_ = 0;
    bool in_aside_ = false;
    std::string condensed_; ///< "water", "liquid" or "ice", where it is what the quantity is of.
    Wording result_;
};

} // namespace

Wording read_name(std::string_view name) { return Reader(name, true).run(); }
Wording read_phrase(std::string_view phrase) { return Reader(phrase, false).run(); }

} // namespace frostgrid::io
