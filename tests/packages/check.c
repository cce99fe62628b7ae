/* Sends the table of check values through the C interface, and checks each of its functions that computes no values.
 * tests/support/check_values.py describes what it reads and prints. */
#include <frostgrid.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { most_cells = 64, most_outputs = 64, unwritten = -12345 };

typedef struct {
    size_t cells;
    double t[most_cells], p[most_cells], q[most_cells];
    float narrow_t[most_cells], narrow_p[most_cells], narrow_q[most_cells];
} table;

typedef struct {
    double values[most_outputs][most_cells];
    float narrow_values[most_outputs][most_cells];
    double* arrays[most_outputs];
    float* narrow_arrays[most_outputs];
} results;

static void require(int right, const char* what) {
    if (!right) {
        fprintf(stderr, "wrong: %s (the last message was: %s)\n", what, frostgrid_message());
        exit(1);
    }
}

/* For functions that give no values of the table; blanks separate their names. */
static void checked(const char* functions, int right) {
    require(right, functions);
    printf("checked %s\n", functions);
}

static int near(double found, double expected) { return found > expected - 1e-3 && found < expected + 1e-3; }

static int refuses(frostgrid_status status, const char* cause) {
    return status == FROSTGRID_USAGE_ERROR && strstr(frostgrid_message(), cause) != NULL;
}

/* Saturated air at the equator and the pole, where A is 1.014861 and 0.95224 and B is 1.4325 at the pole. */
static int scales_by_latitude(void) {
    frostgrid_plan* plan = NULL;
    frostgrid_plan_create("vars=rh_ice humidity=relative_humidity rh_over=ice humidity_scaling=teoh-2024", &plan);
    const double t[] = {220, 220, 220, 220}, rh[] = {100, 100, 100, 150}, latitude[] = {0, -90};
    const float narrow_t[] = {220}, narrow_rh[] = {100}, narrow_latitude[] = {90};
    double out[4];
    float narrow[1];
    double* const outputs[] = {out};
    float* const narrow_outputs[] = {narrow};
    const frostgrid_input rows = {"latitude", latitude, 2, 2}, one = {"latitude", narrow_latitude, 1, 1};
    const frostgrid_input unknown = {"longitude", latitude, 2, 2};
    uint64_t capped = 0;
    const int right =
        refuses(frostgrid_evaluate_double(plan, 4, t, rh, NULL, outputs), "latitude") &&
        refuses(frostgrid_evaluate_with_double(plan, 4, t, rh, NULL, &unknown, 1, outputs), "longitude") &&
        frostgrid_evaluate_device_with_double(plan, 4, t, rh, NULL, &rows, 1, outputs, NULL) ==
            FROSTGRID_DEVICE_ERROR &&
        frostgrid_evaluate_device_with_float(plan, 1, narrow_t, narrow_rh, NULL, &one, 1, narrow_outputs, NULL) ==
            FROSTGRID_DEVICE_ERROR &&
        frostgrid_evaluate_with_float(plan, 1, narrow_t, narrow_rh, NULL, &one, 1, narrow_outputs) == FROSTGRID_OK &&
        frostgrid_evaluate_with_double(plan, 4, t, rh, NULL, &rows, 1, outputs) == FROSTGRID_OK &&
        frostgrid_count("capped", &capped) == FROSTGRID_OK && capped == 1 && near(out[1], 98.5357) &&
        near(out[2], 107.2620) && near(narrow[0], 107.2620);
    frostgrid_plan_destroy(plan);
    return right;
}

static void read_table(table* in) {
    require(scanf("%zu", &in->cells) == 1 && in->cells <= most_cells, "the number of cells");
    for (size_t i = 0; i < in->cells; ++i) {
        require(scanf("%lf %lf %lf", &in->t[i], &in->p[i], &in->q[i]) == 3, "a cell");
        in->narrow_t[i] = (float)in->t[i];
        in->narrow_p[i] = (float)in->p[i];
        in->narrow_q[i] = (float)in->q[i];
    }
}

static void clear(results* out) {
    for (size_t i = 0; i < most_outputs; ++i) {
        out->arrays[i] = out->values[i];
        out->narrow_arrays[i] = out->narrow_values[i];
        for (size_t cell = 0; cell < most_cells; ++cell) {
            out->values[i][cell] = out->narrow_values[i][cell] = unwritten;
        }
    }
}

/* Prints what FUNCTION_float and FUNCTION_double gave for `cells` cells from `first` on, and clears it. */
static void print(const char* function, const char* vars, size_t first, size_t cells, results* out) {
    for (size_t i = 0; *vars != '\0'; ++i) {
        const int length = (int)strcspn(vars, ",");
        for (size_t cell = 0; cell < cells; ++cell) {
            printf("%s_float single %.*s %zu %.17g\n", function, length, vars, first + cell,
                   out->narrow_values[i][cell]);
            printf("%s_double double %.*s %zu %.17g\n", function, length, vars, first + cell, out->values[i][cell]);
        }
        vars += length + (vars[length] == ',');
    }
    clear(out);
}

static void through_a_plan(const table* in, const char* vars) {
    static results out;
    char options[2048];
    frostgrid_plan* plan = NULL;
    snprintf(options, sizeof options, "vars=%s", vars);
    require(frostgrid_plan_create(options, &plan) == FROSTGRID_OK && frostgrid_plan_output_count(plan) <= most_outputs,
            options);
    clear(&out);

    for (size_t i = 0; i < in->cells; ++i) {
        const frostgrid_pressure levels = {FROSTGRID_PRESSURE_LEVELS, 0, NULL, &in->p[i], NULL, 1, 1};
        const frostgrid_pressure constant = {FROSTGRID_PRESSURE_CONSTANT, in->p[i], NULL, NULL, NULL, 0, 0};
        require(frostgrid_evaluate_double(plan, 1, &in->t[i], &in->q[i], &levels, out.arrays) == FROSTGRID_OK &&
                    frostgrid_evaluate_float(plan, 1, &in->narrow_t[i], &in->narrow_q[i], &constant,
                                             out.narrow_arrays) == FROSTGRID_OK,
                "frostgrid_evaluate");
        print("frostgrid_evaluate", vars, i, 1, &out);
        if (strstr(vars, "rh_ice,") != NULL) {
            uint64_t outside = 9;
            checked("frostgrid_count", frostgrid_count("out_of_range:rh_ice", &outside) == FROSTGRID_OK &&
                                           outside == (in->t[i] > 273.16 ? 1 : 0));
        }
    }

    const frostgrid_pressure field = {FROSTGRID_PRESSURE_FIELD, 0, in->p, NULL, NULL, 0, 0};
    const frostgrid_pressure narrow_field = {FROSTGRID_PRESSURE_FIELD, 0, in->narrow_p, NULL, NULL, 0, 0};
    require(frostgrid_evaluate_with_double(plan, in->cells, in->t, in->q, &field, NULL, 0, out.arrays) ==
                    FROSTGRID_OK &&
                frostgrid_evaluate_with_float(plan, in->cells, in->narrow_t, in->narrow_q, &narrow_field, NULL, 0,
                                              out.narrow_arrays) == FROSTGRID_OK,
            "frostgrid_evaluate_with");
    print("frostgrid_evaluate_with", vars, 0, in->cells, &out);

    /* The test hides any GPU. tests/gpu/check_on_device.cpp has the values. */
    checked("frostgrid_evaluate_device_double",
            frostgrid_evaluate_device_double(plan, in->cells, in->t, in->q, &field, out.arrays, NULL) ==
                FROSTGRID_DEVICE_ERROR);
    checked("frostgrid_evaluate_device_float",
            frostgrid_evaluate_device_float(plan, in->cells, in->narrow_t, in->narrow_q, &narrow_field,
                                            out.narrow_arrays, NULL) == FROSTGRID_DEVICE_ERROR);
    require(refuses(frostgrid_evaluate_double(plan, 1, in->t, in->q, NULL, out.arrays), "pressure"), "no pressure");
    frostgrid_plan_destroy(plan);
}

static void print_scalar(const char* output, size_t cell, double value, float narrow) {
    printf("frostgrid_%s double %s %zu %.17g\n", output, output, cell, value);
    printf("frostgrid_%s_float single %s %zu %.17g\n", output, output, cell, narrow);
}

static void through_the_scalar_functions(const table* in) {
    for (size_t i = 0; i < in->cells; ++i) {
        const double t = in->t[i], e = frostgrid_vapor_pressure(in->q[i], in->p[i]);
        const float narrow_t = in->narrow_t[i];
        const float narrow_e = frostgrid_vapor_pressure_float(in->narrow_q[i], in->narrow_p[i]);
        print_scalar("vapor_pressure", i, e, narrow_e);
        print_scalar("svp_ice", i, frostgrid_svp_ice(t), frostgrid_svp_ice_float(narrow_t));
        print_scalar("svp_liquid", i, frostgrid_svp_liquid(t), frostgrid_svp_liquid_float(narrow_t));
        print_scalar("rh_ice", i, frostgrid_rh_ice(t, e), frostgrid_rh_ice_float(narrow_t, narrow_e));
        print_scalar("rh_liquid", i, frostgrid_rh_liquid(t, e), frostgrid_rh_liquid_float(narrow_t, narrow_e));
        print_scalar("frost_point", i, frostgrid_frost_point(e), frostgrid_frost_point_float(narrow_e));
        print_scalar("dew_point", i, frostgrid_dew_point(e), frostgrid_dew_point_float(narrow_e));
    }
}

static int warns_of_celsius(frostgrid_status status) {
    return status == FROSTGRID_IMPLAUSIBLE_INPUT && strstr(frostgrid_message(), "Celsius") != NULL;
}

static void check_the_warnings(const frostgrid_plan* plan) {
    const double kelvin[] = {220, 225}, celsius[] = {-53, -48}, q[] = {5e-5, 5e-5};
    const float narrow_kelvin[] = {220, 225}, narrow_celsius[] = {-53, -48}, narrow_q[] = {5e-5F, 5e-5F};
    const frostgrid_pressure p = {FROSTGRID_PRESSURE_CONSTANT, 25000, NULL, NULL, NULL, 0, 0};
    checked("frostgrid_check_inputs_double",
            frostgrid_check_inputs_double(plan, 2, kelvin, q, &p) == FROSTGRID_OK &&
                warns_of_celsius(frostgrid_check_inputs_double(plan, 2, celsius, q, &p)));
    checked("frostgrid_check_inputs_float",
            frostgrid_check_inputs_float(plan, 2, narrow_kelvin, narrow_q, &p) == FROSTGRID_OK &&
                warns_of_celsius(frostgrid_check_inputs_float(plan, 2, narrow_celsius, narrow_q, &p)));
}

static void check_what_computes_no_values(void) {
    frostgrid_plan* plan = NULL;
    checked("frostgrid_plan_create", refuses(frostgrid_plan_create("ice=iapws", &plan), "iapws-2011") && plan == NULL &&
                                         frostgrid_plan_create("device=reference", &plan) == FROSTGRID_OK);
    checked("frostgrid_plan_output_count", frostgrid_plan_output_count(plan) == 2);
    checked("frostgrid_plan_backend", strstr(frostgrid_plan_backend(plan), "reference") != NULL);
    check_the_warnings(plan);
    frostgrid_plan_destroy(plan);
    frostgrid_plan_destroy(NULL);
    puts("checked frostgrid_plan_destroy"); /* All that it can show is that it returns. */

    int end = 0;
    const char* version = frostgrid_version();
    checked("frostgrid_version", sscanf(version, "%*d.%*d.%*d%n", &end) == 0 && end > 0 && version[end] == '\0');
    checked("frostgrid_from_float", frostgrid_from_float(0.1F) == (double)0.1F);
    checked("frostgrid_to_float", frostgrid_to_float(0.1) == 0.1F && isnan(frostgrid_to_float(1e300)));
    checked("frostgrid_usage_error_with frostgrid_message",
            refuses(frostgrid_usage_error_with("no shape"), "no shape"));
}

int main(void) {
    static table in;
    read_table(&in);
    for (char vars[2000]; scanf("%1999s", vars) == 1;) {
        through_a_plan(&in, vars);
    }
    through_the_scalar_functions(&in);
    check_what_computes_no_values();
    checked("frostgrid_evaluate_device_with_float frostgrid_evaluate_device_with_double", scales_by_latitude());
    return 0;
}
