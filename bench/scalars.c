/* Times the C functions of one cell against Murphy and Koop's formulas as a user would type them. Each line has a
 * function, the kind of cells, the typed formula, the nanoseconds a cell of both, and their largest relative
 * difference. Compile it with -DSINGLE for floats. bench/scalars.py does, and makes the table. */
#include <frostgrid.h>

#include <stdio.h>
#include <tgmath.h>
#include <time.h>

#ifdef SINGLE
typedef float real;
#define OURS(name) frostgrid_##name##_float
#define NEWTON_STEPS 2
#else
typedef double real;
#define OURS(name) frostgrid_##name
#define NEWTON_STEPS 3
#endif
#define R(constant) ((real)(constant))

enum { most_cells = 2048, turns = 150 };

/* As in a model, the compiler does not know the number of cells. */
static volatile int cell_count = most_cells;
static real t[most_cells], q[most_cells], p[most_cells], e[most_cells], missing[most_cells];
static real ours[most_cells], typed[most_cells];

static inline real ln_ice(real x) { return R(9.550426) - R(5723.265) / x + R(3.53068) * log(x) - R(0.00728332) * x; }

static inline real ln_liquid(real x) {
    const real ln_x = log(x);
    return R(54.842763) - R(6763.22) / x - R(4.210) * ln_x + R(0.000367) * x +
           tanh(R(0.0415) * (x - R(218.8))) * (R(53.878) - R(1331.22) / x - R(9.44523) * ln_x + R(0.014025) * x);
}

static inline real equation_8(real ln_e) { return (R(1.814625) * ln_e + R(6190.134)) / (R(29.120) - ln_e); }

static inline real frost_point(real ln_e) {
    real x = equation_8(ln_e);
    for (int step = 1; step < NEWTON_STEPS; ++step) { /* The start is good to 0.05 K, which saves a step. */
        x -= (ln_ice(x) - ln_e) / ((R(5723.265) / x + R(3.53068)) / x - R(0.00728332));
    }
    return x;
}

static inline real dew_point(real ln_e) {
    real x = equation_8(ln_e);
    for (int step = 0; step < NEWTON_STEPS; ++step) {
        const real ln_x = log(x), weight = tanh(R(0.0415) * (x - R(218.8)));
        const real blended = R(53.878) - R(1331.22) / x - R(9.44523) * ln_x + R(0.014025) * x;
        const real value = R(54.842763) - R(6763.22) / x - R(4.210) * ln_x + R(0.000367) * x + weight * blended;
        const real slope = (R(6763.22) / x - R(4.210)) / x + R(0.000367) + R(0.0415) * (1 - weight * weight) * blended +
                           weight * ((R(1331.22) / x - R(9.44523)) / x + R(0.014025));
        x -= (value - ln_e) / slope;
    }
    return x;
}

static double nanoseconds_since(struct timespec start) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return 1e9 * (double)(now.tv_sec - start.tv_sec) + (double)(now.tv_nsec - start.tv_nsec);
}

static double largest_difference(void) {
    double largest = 0;
    for (int i = 0; i < most_cells; ++i) {
        const double difference = fabs((double)ours[i] / typed[i] - 1);
        largest = difference > largest || isnan(difference) ? difference : largest;
    }
    return largest;
}

#define TIME(best, results, expression)                                                                                \
    {                                                                                                                  \
        const int cells = cell_count;                                                                                  \
        struct timespec start;                                                                                         \
        timespec_get(&start, TIME_UTC);                                                                                \
        for (int i = 0; i < cells; ++i) {                                                                              \
            results[i] = expression;                                                                                   \
        }                                                                                                              \
        best = fmin(best, nanoseconds_since(start) / cells);                                                           \
    }

/* They take turns, so that a change in the machine's load meets both. */
#define COMPARE(label, call, formula)                                                                                  \
    {                                                                                                                  \
        double our_time = HUGE_VAL, typed_time = HUGE_VAL;                                                             \
        for (int turn = 0; turn < turns; ++turn) {                                                                     \
            TIME(our_time, ours, call)                                                                                 \
            TIME(typed_time, typed, formula)                                                                           \
        }                                                                                                              \
        printf("%s %g %g %g\n", label, our_time, typed_time, largest_difference());                                    \
    }

int main(void) {
    for (int i = 0; i < most_cells; ++i) { /* 190 to 300 K, 100 to 1000 hPa and 5 to 100 % over ice, in no order. */
        t[i] = R(190 + 110 * fmod(i * 0.6180339887, 1.0));
        p[i] = R(1e4 + 9e4 * fmod(i * 0.4142135624, 1.0));
        e[i] = R(0.05 + 0.95 * fmod(i * 0.7320508076, 1.0)) * exp(ln_ice(t[i]));
        q[i] = R(0.622) * e[i] / p[i];
        missing[i] = NAN;
    }
    const real epsilon = R(18.015268 / 28.96546);
    COMPARE("vapor_pressure air formula", OURS(vapor_pressure)(q[i], p[i]),
            q[i] * p[i] / (epsilon + (1 - epsilon) * q[i]))
    COMPARE("svp_ice air formula", OURS(svp_ice)(t[i]), exp(ln_ice(t[i])))
    COMPARE("svp_liquid air formula", OURS(svp_liquid)(t[i]), exp(ln_liquid(t[i])))
    COMPARE("rh_ice air formula", OURS(rh_ice)(t[i], e[i]), 100 * e[i] / exp(ln_ice(t[i])))
    COMPARE("rh_liquid air formula", OURS(rh_liquid)(t[i], e[i]), 100 * e[i] / exp(ln_liquid(t[i])))
    COMPARE("frost_point air newton", OURS(frost_point)(e[i]), frost_point(log(e[i])))
    COMPARE("dew_point air newton", OURS(dew_point)(e[i]), dew_point(log(e[i])))
    COMPARE("frost_point air fit", OURS(frost_point)(e[i]), equation_8(log(e[i])))
    COMPARE("dew_point air fit", OURS(dew_point)(e[i]), equation_8(log(e[i])))
    COMPARE("vapor_pressure missing formula", OURS(vapor_pressure)(missing[i], p[i]),
            q[i] * p[i] / (epsilon + (1 - epsilon) * q[i]))
    COMPARE("rh_ice missing formula", OURS(rh_ice)(missing[i], e[i]), 100 * e[i] / exp(ln_ice(t[i])))
    COMPARE("frost_point missing fit", OURS(frost_point)(missing[i]), equation_8(log(e[i])))
    return 0;
}
