/* Prints, a case on each line, what the C interface makes of engine efficiencies and of inputs in wrong units.
 * test_inputs.py has the same air, and judges. Compile it with -DSINGLE for floats. */
#include <frostgrid.h>

#include <stdio.h>

#ifdef SINGLE
typedef float real;
#define IN_KIND(name) frostgrid_##name##_float
#else
typedef double real;
#define IN_KIND(name) frostgrid_##name##_double
#endif

enum { columns = 3, rows = 2, cells = columns * rows };

static frostgrid_plan* plan = NULL;

static void make_plan(const char* options) {
    frostgrid_plan_destroy(plan);
    if (frostgrid_plan_create(options, &plan) != FROSTGRID_OK) {
        puts(frostgrid_message());
    }
}

/* A message's lines are joined by bars. */
static void print_status(const char* name, frostgrid_status status) {
    printf("%s: %d ", name, (int)status);
    for (const char* c = status == FROSTGRID_OK ? "" : frostgrid_message(); *c != '\0'; ++c) {
        putchar(*c == '\n' ? '|' : *c);
    }
    puts("");
}

static void print_thresholds(const char* name, const frostgrid_input* more, size_t more_count) {
    const real t[cells] = {220, 220, 220, 220, 220, 220}, e[cells] = {2.75, 2.75, 2.75, 2.75, 2.75, 2.75};
    const frostgrid_pressure p = {.layout = FROSTGRID_PRESSURE_CONSTANT, .constant = 25000};
    real out[cells];
    const frostgrid_status status = IN_KIND(evaluate_with)(plan, cells, t, e, &p, more, more_count, (real*[]){out});
    if (status != FROSTGRID_OK) {
        print_status(name, status);
        return;
    }
    printf("%s:", name);
    for (int i = 0; i < cells; ++i) {
        printf(" %.17g", out[i]);
    }
    puts("");
}

static void give_efficiencies(void) {
    const real values[cells] = {0.25, 0.3125, 0.375, 0.4375, 0.5, 0.125}, latitudes[rows] = {0, 60};
    const frostgrid_input by_column = {"engine_efficiency", values, columns, 1};
    make_plan("vars=contrail_temperature humidity=vapor_pressure engine_efficiency=input");
    print_thresholds("one", &(frostgrid_input){"engine_efficiency", values, 1, 1}, 1);
    print_thresholds("columns", &by_column, 1);
    print_thresholds("rows", &(frostgrid_input){"engine_efficiency", values, rows, columns}, 1);
    print_thresholds("field", &(frostgrid_input){"engine_efficiency", values, cells, 1}, 1);
    print_thresholds("left out", NULL, 0);
    print_thresholds("misfit", &(frostgrid_input){"engine_efficiency", values, 4, 1}, 1);
    make_plan("vars=contrail_temperature humidity=vapor_pressure engine_efficiency=input humidity_scaling=teoh-2024");
    print_thresholds("with latitude", (frostgrid_input[]){by_column, {"latitude", latitudes, rows, columns}}, 2);
    make_plan("vars=contrail_temperature humidity=vapor_pressure");
    print_thresholds("unasked", &by_column, 1);
}

/* A pressure of 0 is left out. */
static void print_check(const char* name, real temperature, real humidity, double pressure) {
    const frostgrid_pressure p = {.layout = FROSTGRID_PRESSURE_CONSTANT, .constant = pressure};
    real t[cells], h[cells];
    for (int i = 0; i < cells; ++i) {
        t[i] = temperature;
        h[i] = humidity;
    }
    print_status(name, IN_KIND(check_inputs)(plan, cells, t, h, pressure > 0 ? &p : NULL));
}

static void give_wrong_units(void) {
    make_plan("vars=rh_ice");
    print_check("air", 220, (real)5e-5, 25000);
    print_check("hPa", 280, (real)5e-3, 850);
    print_check("Celsius", -53, (real)5e-5, 25000);
    print_check("g/kg", 280, 5, 85000);
    print_check("two faults", 350, (real)1e-9, 85000);
    print_check("no pressure", 220, (real)5e-5, 0);
    make_plan("vars=rh_ice humidity=relative_humidity rh_over=liquid");
    print_check("fraction", 215, (real)0.8, 0);
    print_check("stratosphere", 215, (real)0.8, 3000);
    frostgrid_plan_destroy(plan);
    plan = NULL;
    print_check("no plan", 220, (real)5e-5, 25000);
}

int main(void) {
    give_efficiencies();
    give_wrong_units();
    return 0;
}
