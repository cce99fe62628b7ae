// The one table of formulations. formulations.hpp has the equation of each form. A new formulation of a known form is
// a row here, and its check values in tests/data.
#include "kernels/tables/formulations.hpp"

#include "kernels/tables/names.hpp"

#include <string>

namespace frostgrid::printed {
namespace {

constexpr double tt = physics::triple_point_temperature;
constexpr double hectopascal = 100;
constexpr double jancso_torr = 133.32 * 611.657 / 611.283; // Rescaled to today's triple point.

// As in `FormulationInfo`.
constexpr unsigned working_range = 1;
constexpr unsigned secondhand = 2;
constexpr unsigned ipts68 = 4;

struct Row {
    std::string_view name;
    std::string_view source;
    physics::Range<double> range; ///< K
    unsigned marks = 0;
    Form form;
};

// clang-format off
constexpr Row ice[] = {
    {.name = "murphy-koop-2005", .source = "Murphy and Koop (2005), eq. 7", .range = {110, tt},
     .form = Series{.ln_e = physics::murphy_koop_ice()}},
    {.name = "murphy-koop-2005-simple", .source = "Murphy and Koop (2005), eq. 2", .range = {210, tt},
     .marks = working_range,
     .form = Series{.ln_e = {.over_t = -6143.7, .constant = 28.9074}}},
    {.name = "iapws-2011", .source = "Wagner, Riethmann, Feistel and Harvey (2011)", .range = {50, tt},
     .form = Iapws{.a = {-21.2144006, 27.3203819, -6.10598130}, .b = {0.00333333333, 1.20666667, 1.70333333}}},
    {.name = "wagner-1994", .source = "Wagner, Saul and Pruss (1994)", .range = {190, tt},
     .form = Wagner{.a = {-13.9281690, 34.7078238}, .b = {-1.5, -1.25}}},
    {.name = "wexler-1977", .source = "Wexler (1977), eq. 54", .range = {173.15, tt}, .marks = ipts68,
     .form = Series{.ln_e = {.over_t = -5865.3696, .constant = 22.241033, .t = 0.013749042, .t2 = -3.4031775e-5,
                             .t3 = 2.6967687e-8, .ln_t = 0.6918651}}},
    {.name = "wexler-1977-short", .source = "Wexler (1977), eq. 63", .range = {173.15, tt}, .marks = ipts68,
     .form = Series{.ln_e = {.over_t = -5717.0491, .constant = 9.158659, .t = -0.0074950412, .ln_t = 3.6067657}}},
    {.name = "hyland-wexler-1983", .source = "Hyland and Wexler (1983)", .range = {173.16, tt},
     .form = Series{.ln_e = {.over_t = -5674.5359, .constant = 6.3925247, .t = -9.6778430e-3, .t2 = 6.2215701e-7,
                             .t3 = 2.0747825e-9, .t4 = -9.4840240e-13, .ln_t = 4.1635019}}},
    {.name = "marti-mauersberger-1993", .source = "Marti and Mauersberger (1993)", .range = {169, tt},
     .form = Series{.ln_e = {.over_t = -6132.9, .constant = 28.868}}},
    {.name = "mauersberger-krankowsky-2003", .source = "Mauersberger and Krankowsky (2003)", .range = {164.5, 169},
     .form = Series{.ln_e = {.over_t = -7044, .constant = 34.262}}},
    {.name = "sonntag-1990", .source = "Sonntag (1990)", .range = {173.15, tt},
     .form = Series{.ln_e = {.over_t = -6024.5282, .constant = 24.7219, .t = 1.0613868e-2, .t2 = -1.3198825e-5,
                             .ln_t = -0.49382577}, .unit = hectopascal}},
    {.name = "hardy-1998", .source = "Hardy (1998)", .range = {173.15, tt}, .marks = working_range | secondhand,
     .form = Series{.ln_e = {.over_t = -5866.6426, .constant = 22.32870244, .t = 1.39387003e-2, .t2 = -3.4262402e-5,
                             .t3 = 2.7040955e-8, .ln_t = 0.67063522}}},
    {.name = "jancso-1970", .source = "Jancso, Pupezin and Van Hook (1970), derived", .range = {173, tt},
     .form = DecimalSeries{.over_t = -2481.604, .constant = 1.901973, .t = -3.097203e-3, .t2 = -1.7649e-7,
                           .log_t = 3.5721988, .unit = jancso_torr}},
    {.name = "jancso-1970-fit", .source = "Jancso, Pupezin and Van Hook (1970), fitted", .range = {195, tt},
     .form = DecimalSeries{.over_t = -2668.726, .constant = 10.43112, .unit = jancso_torr}},
    {.name = "gfs", .source = "NCEP Global Forecast System", .range = {180, tt}, .marks = working_range | secondhand,
     .form = RankineKirchhoff{.e0 = 610.78, .rv = 461.5, .l0 = 2.83358e6, .delta_c = 260}},
    {.name = "ambaum-2020", .source = "Ambaum (2020)", .range = {213.15, tt}, .marks = working_range | secondhand,
     .form = RankineKirchhoff{.e0 = 611.655, .rv = 461.52, .l0 = 2.835e6, .delta_c = 212}},
    {.name = "romps-2017", .source = "Romps (2017)", .range = {180, tt}, .marks = working_range | secondhand,
     .form = RankineKirchhoff{.e0 = 611.65, .rv = 461, .l0 = 2.7077e6 + 461 * tt, .delta_c = -18}},
    {.name = "buck-1981", .source = "Buck (1981)", .range = {223.15, tt}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.15, .b = 22.452, .c = 272.55}},
    {.name = "buck-1996", .source = "Buck (1996)", .range = {193.15, tt}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.15, .b = 23.036, .c = 279.82, .d = 333.7}},
    {.name = "murray-1967", .source = "Murray (1967)", .range = {223.15, tt}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.16, .a = 610.78, .b = 21.8745584, .c = 265.5}},
    {.name = "alduchov-eskridge-1996", .source = "Alduchov and Eskridge (1996)", .range = {193.15, tt},
     .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.21, .b = 22.587, .c = 273.86}},
    {.name = "wmo-2008", .source = "WMO-No. 8 (2008)", .range = {208.15, tt}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.2, .b = 22.46, .c = 272.62}},
    {.name = "ifs", .source = "ECMWF Integrated Forecasting System", .range = {193.15, tt},
     .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.16, .a = 611.21, .b = 22.587, .c = 273.86}},
    {.name = "goff-gratch-1946", .source = "Goff and Gratch (1946)", .range = {184, tt},
     .form = GoffIce{.e0 = 610.71, .a = 9.09718, .b = 3.56654, .c = 0.876793}},
    {.name = "goff-1957", .source = "Goff (1957)", .range = {180, tt},
     .form = GoffIce{.e0 = 611.14, .a = 9.096853, .b = 3.566506, .c = 0.876812}},
    {.name = "goff-1965", .source = "Goff (1965)", .range = {180, tt},
     .form = GoffIce{.e0 = 611.11, .a = 9.096936, .b = 3.56654, .c = 0.876817}},
};

constexpr Row liquid[] = {
    {.name = "murphy-koop-2005", .source = "Murphy and Koop (2005), eq. 10", .range = {123, 332},
     .form = physics::MurphyKoopLiquid{}},
    {.name = "wagner-pruss-1993", .source = "Wagner and Pruss (1993)", .range = {tt, 647},
     .form = WagnerPruss{.pc = 22.064e6,
                         .a = {-7.85951783, 1.84408259, -11.7866497, 22.6807411, -15.9618719, 1.80122502}}},
    {.name = "wexler-1976", .source = "Wexler (1976), eq. 15", .range = {273.15, 373.15}, .marks = ipts68,
     .form = Series{.ln_e = {.over_t2 = -2991.2729, .over_t = -6017.0128, .constant = 18.87643854, .t = -0.028354721,
                             .t2 = 1.7838301e-5, .t3 = -8.4150417e-10, .t4 = 4.4412543e-13, .ln_t = 2.858487}}},
    {.name = "wexler-1976-short", .source = "Wexler (1976), eq. 16a", .range = {273.15, 373.15}, .marks = ipts68,
     .form = Series{.ln_e = {.over_t = -6095.1748, .constant = 21.16173595, .t = -0.027222404, .t2 = 1.6840790e-5,
                             .ln_t = 2.4505058}}},
    {.name = "wexler-1976-simple", .source = "Wexler (1976), eq. 16b", .range = {273.15, 373.15}, .marks = ipts68,
     .form = Series{.ln_e = {.over_t = -6353.6311, .constant = 34.04926034, .t = -0.019509874, .t2 = 1.2811805e-5}}},
    {.name = "wexler-1976-tts", .source = "Wexler (1976), eq. 11, thermodynamic scale", .range = {273.15, 373.15},
     .form = Series{.ln_e = {.over_t = -6043.6117, .constant = 18.93292601, .t = -0.028244925, .t2 = 1.7250331e-5,
                             .ln_t = 2.858487}}},
    {.name = "hyland-wexler-1983", .source = "Hyland and Wexler (1983)", .range = {273.15, 473.15},
     .form = Series{.ln_e = {.over_t = -5800.2206, .constant = 1.3914993, .t = -0.048640239, .t2 = 4.1764768e-5,
                             .t3 = -1.4452093e-8, .ln_t = 6.5459673}}},
    {.name = "sonntag-1990", .source = "Sonntag (1990)", .range = {173.15, 373.15},
     .form = Series{.ln_e = {.over_t = -6096.9385, .constant = 16.635794, .t = -2.711193e-2, .t2 = 1.673952e-5,
                             .ln_t = 2.433502}, .unit = hectopascal}},
    {.name = "hardy-1998", .source = "Hardy (1998)", .range = {173.15, 373.15}, .marks = working_range | secondhand,
     .form = Series{.ln_e = {.over_t2 = -2836.5744, .over_t = -6028.076559, .constant = 19.54263612,
                             .t = -2.737830188e-2, .t2 = 1.6261698e-5, .t3 = 7.0229056e-10, .t4 = -1.8680009e-13,
                             .ln_t = 2.7150305}}},
    {.name = "nachbar-2019", .source = "Nachbar, Duft and Leisner (2019)", .range = {200, tt},
     .marks = working_range | secondhand,
     .form = Series{.ln_e = {.over_t = -7167.405, .constant = 74.8727, .t = 0.00505, .ln_t = -7.77107}}},
    {.name = "koop-2000", .source = "Koop, Luo, Tsias and Peter (2000)", .range = {150, 273},
     .form = ChemicalPotential{.constant = 210368, .t = 131.438, .over_t = -3.32373e6, .ln_t = -41729.1}},
    {.name = "gfs", .source = "NCEP Global Forecast System", .range = {253.16, 330},
     .marks = working_range | secondhand,
     .form = RankineKirchhoff{.e0 = 610.78, .rv = 461.5, .l0 = 2.5e6, .delta_c = 2339.5}},
    {.name = "ambaum-2020", .source = "Ambaum (2020)", .range = {233.15, 323.15}, .marks = working_range | secondhand,
     .form = RankineKirchhoff{.e0 = 611.655, .rv = 461.52, .l0 = 2.501e6, .delta_c = 2180}},
    {.name = "romps-2017", .source = "Romps (2017)", .range = {230, 330}, .marks = working_range | secondhand,
     .form = RankineKirchhoff{.e0 = 611.65, .rv = 461, .l0 = 2.3740e6 + 461 * tt, .delta_c = 2240}},
    {.name = "buck-1981", .source = "Buck (1981)", .range = {253.15, 323.15}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.21, .b = 17.502, .c = 240.97}},
    {.name = "wright-1997", .source = "Wright (1997)", .range = {253.15, 323.15}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.21, .b = 17.502, .c = 240.97}},
    {.name = "buck-1996", .source = "Buck (1996)", .range = {233.15, 323.15}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.21, .b = 18.678, .c = 257.14, .d = 234.5}},
    {.name = "bolton-1980", .source = "Bolton (1980)", .range = {238.15, 308.15}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.2, .b = 17.67, .c = 243.5}},
    {.name = "murray-1967", .source = "Murray (1967)", .range = {248.15, 323.15}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.16, .a = 610.78, .b = 17.2693882, .c = 237.3}},
    {.name = "alduchov-eskridge-1996", .source = "Alduchov and Eskridge (1996)", .range = {233.15, 323.15},
     .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 610.94, .b = 17.625, .c = 243.04}},
    {.name = "wmo-2008", .source = "WMO-No. 8 (2008)", .range = {228.15, 333.15}, .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.15, .a = 611.2, .b = 17.62, .c = 243.12}},
    {.name = "ifs", .source = "ECMWF Integrated Forecasting System", .range = {250.16, 323.15},
     .marks = working_range | secondhand,
     .form = Magnus{.t0 = 273.16, .a = 611.21, .b = 17.502, .c = 240.97}},
    // Goff's later form, anchored at the steam point.
    {.name = "goff-gratch-1946", .source = "Goff and Gratch (1946)", .range = {273.15, 373.15},
     .form = GoffLiquid{.e0 = 101325, .a = 7.90298, .b = 5.02808, .c = 1.3816e-7, .d = 11.344, .f = 8.1328e-3,
                        .g = 3.49149, .t0 = 373.16}},
    {.name = "goff-1957", .source = "Goff (1957)", .range = {223, 373.15},
     .form = GoffLiquid{.e0 = 611.14, .a = 10.79574, .b = 5.0280, .c = 1.50475e-4, .d = 8.2969}},
    {.name = "goff-1965", .source = "Goff (1965)", .range = {223, 373.15},
     .form = GoffLiquid{.e0 = 611.11, .a = 10.79586, .b = 5.02808, .c = 1.50474e-4, .d = 8.29692}},
    {.name = "wmo-2000", .source = "WMO-No. 49 (2000): Goff (1957) with a misprinted sign", .range = {223, 373.15},
     .form = GoffLiquid{.e0 = 611.14, .a = 10.79574, .b = 5.0280, .c = 1.50475e-4, .d = 8.2969, .g = -4.76955}},
};
// clang-format on

constexpr auto formulation_table = [] {
    std::array<Formulation, std::size(ice) + std::size(liquid)> all{};
    for (std::size_t i = 0; i < all.size(); ++i) {
        const bool of_ice = i < std::size(ice);
        const Row& row = of_ice ? ice[i] : liquid[i - std::size(ice)];
        all[i] = {{of_ice ? Phase::ice : Phase::liquid, row.name, row.source, row.range.low, row.range.high,
                   (row.marks & working_range) != 0, (row.marks & secondhand) != 0, (row.marks & ipts68) != 0},
                  row.form};
    }
    return all;
}();

} // namespace

const Formulation& formulation(Phase phase, std::string_view name) {
    std::vector<std::string_view> names;
    std::vector<const Formulation*> rows;
    for (const Formulation& entry : formulation_table) {
        if (entry.info.phase == phase) {
            names.push_back(entry.info.name);
            rows.push_back(&entry);
        }
    }
    return *rows[position_of(name, names, std::string(name_of(phase)) + " formulation")];
}

} // namespace frostgrid::printed

namespace frostgrid {

std::vector<FormulationInfo> formulations() {
    std::vector<FormulationInfo> result;
    result.reserve(printed::formulation_table.size());
    for (const auto& entry : printed::formulation_table) {
        result.push_back(entry.info);
    }
    return result;
}

const FormulationInfo& describe(Phase phase, std::string_view name) { return printed::formulation(phase, name).info; }

} // namespace frostgrid
