/* frostgrid for C, and for any language that can call it. docs/embedding.md shows its use.
 *
 * Values are in K, Pa, kg/kg and mol/mol, with RH in percent. A missing value is NaN, or the option fill_value.
 * No function prints, exits or throws. Floating-point traps may stay on, and any rounding mode or flush-to-zero may be
 * set: no function traps, and each leaves the modes and the exception flags as they were. The functions of one cell
 * make an exception for `inexact`, which is described with them. */
#ifndef FROSTGRID_H
#define FROSTGRID_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

typedef enum frostgrid_status {
    FROSTGRID_OK = 0,
    FROSTGRID_ERROR = 1,            /* Any failure that is none of the others. */
    FROSTGRID_USAGE_ERROR = 2,      /* An unknown name, a bad value, a missing input. */
    FROSTGRID_RANGE_ERROR = 3,      /* With out_of_range=error, a cell is outside a formulation's range. */
    FROSTGRID_DEVICE_ERROR = 4,     /* The GPU is absent, out of memory or lost. */
    FROSTGRID_IMPLAUSIBLE_INPUT = 5 /* Only from frostgrid_check_inputs_*: the inputs cannot be air. */
} frostgrid_status;

typedef enum frostgrid_pressure_layout {
    FROSTGRID_PRESSURE_NONE = 0,
    FROSTGRID_PRESSURE_CONSTANT = 1, /* `constant` in every cell. */
    FROSTGRID_PRESSURE_FIELD = 2,    /* `values`, one for each cell. */
    FROSTGRID_PRESSURE_LEVELS = 3,   /* `a`, for cells in the order [anything][level_count][cells_per_level]. */
    FROSTGRID_PRESSURE_HYBRID =
        4 /* a + b values, where `values` is the surface pressure [anything][cells_per_level]. */
} frostgrid_pressure_layout;

/* The arrays have the type of the call that they are passed to. */
typedef struct frostgrid_pressure {
    int layout;
    double constant;
    const void* values;
    const void* a;
    const void* b;
    size_t level_count;
    size_t cells_per_level;
} frostgrid_pressure;

/* A further input: "latitude", in degrees; or "engine_efficiency", a fraction, for a plan with engine_efficiency=input.
 * The cells are in the order [anything][count][cells_per_value], so it may be one value, one for each row of a grid, a
 * map, or one for each cell. `values` has the type of the call. */
typedef struct frostgrid_input {
    const char* name;
    const void* values;
    size_t count;
    size_t cells_per_value;
} frostgrid_input;

/* A request, checked and prepared. Any number of threads may use one at the same time. */
typedef struct frostgrid_plan frostgrid_plan;

const char* frostgrid_version(void);

/* Why this thread's last failed call failed. It lasts until the thread's next failure. */
const char* frostgrid_message(void);

/* `options` are the command line's, with underscores and separated by blanks, as in
 * "vars=rh_ice,frost_point humidity=dew_point ice=iapws-2011 threads=1". NULL gives the defaults. */
frostgrid_status frostgrid_plan_create(const char* options, frostgrid_plan** plan);
void frostgrid_plan_destroy(frostgrid_plan* plan);
size_t frostgrid_plan_output_count(const frostgrid_plan* plan);
const char* frostgrid_plan_backend(const frostgrid_plan* plan);

/* `outputs` has one array of `cells` values for each of the plan's outputs. Inputs that it does not need may be NULL.
 */
frostgrid_status frostgrid_evaluate_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                          const float* humidity, const frostgrid_pressure* pressure,
                                          float* const* outputs);
frostgrid_status frostgrid_evaluate_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                           const double* humidity, const frostgrid_pressure* pressure,
                                           double* const* outputs);

/* The same for arrays on the current GPU: one kernel is put on `stream`, a cudaStream_t, and nothing waits for it.
 * `pressure` and `outputs` themselves are in host memory. */
frostgrid_status frostgrid_evaluate_device_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                                 const float* humidity, const frostgrid_pressure* pressure,
                                                 float* const* outputs, void* stream);
frostgrid_status frostgrid_evaluate_device_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                                  const double* humidity, const frostgrid_pressure* pressure,
                                                  double* const* outputs, void* stream);

/* All four again, with `more_count` further inputs. `more` itself is in host memory. */
frostgrid_status frostgrid_evaluate_with_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                               const float* humidity, const frostgrid_pressure* pressure,
                                               const frostgrid_input* more, size_t more_count, float* const* outputs);
frostgrid_status frostgrid_evaluate_with_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                                const double* humidity, const frostgrid_pressure* pressure,
                                                const frostgrid_input* more, size_t more_count, double* const* outputs);
frostgrid_status frostgrid_evaluate_device_with_float(const frostgrid_plan* plan, size_t cells,
                                                      const float* temperature, const float* humidity,
                                                      const frostgrid_pressure* pressure, const frostgrid_input* more,
                                                      size_t more_count, float* const* outputs, void* stream);
frostgrid_status frostgrid_evaluate_device_with_double(const frostgrid_plan* plan, size_t cells,
                                                       const double* temperature, const double* humidity,
                                                       const frostgrid_pressure* pressure, const frostgrid_input* more,
                                                       size_t more_count, double* const* outputs, void* stream);

/* Looks at a sample of host arrays for signs of wrong units, such as hPa, Celsius, g/kg or an RH as a fraction. If
 * there are any, it returns FROSTGRID_IMPLAUSIBLE_INPUT, and frostgrid_message() has one warning on each line. Inputs
 * that the plan does not need may be NULL, but a pressure tells the check where the air is. */
frostgrid_status frostgrid_check_inputs_float(const frostgrid_plan* plan, size_t cells, const float* temperature,
                                              const float* humidity, const frostgrid_pressure* pressure);
frostgrid_status frostgrid_check_inputs_double(const frostgrid_plan* plan, size_t cells, const double* temperature,
                                               const double* humidity, const frostgrid_pressure* pressure);

/* A count from this thread's last evaluation of host arrays. `name` is "cells", "capped", an edge case such as
 * "out_of_range" or "negative_humidity", or "missing:OUTPUT" or "out_of_range:OUTPUT". */
frostgrid_status frostgrid_count(const char* name, uint64_t* count);

/* One cell with the default formulations (Murphy and Koop 2005); NaN for a missing or impossible input.
 *
 * No argument, be it a signaling NaN or a subnormal number, raises invalid, divide-by-zero, overflow, underflow or
 * denormal. Like libm's functions, these may set the flag `inexact`, and the rounding mode may move a result's last
 * digits, within the tolerances. They do not trap on `inexact` either, if that trap was turned on by feenableexcept,
 * fesetenv or Fortran, but they are then slower. They do if, on x86-64, it was turned on in MXCSR alone. */
double frostgrid_vapor_pressure(double specific_humidity, double pressure);
double frostgrid_svp_ice(double temperature);
double frostgrid_svp_liquid(double temperature);
double frostgrid_rh_ice(double temperature, double vapor_pressure);
double frostgrid_rh_liquid(double temperature, double vapor_pressure);
double frostgrid_frost_point(double vapor_pressure);
double frostgrid_dew_point(double vapor_pressure);

/* The same for floats. They compute in double, and round once; a result that is too large for a float is NaN. */
float frostgrid_vapor_pressure_float(float specific_humidity, float pressure);
float frostgrid_svp_ice_float(float temperature);
float frostgrid_svp_liquid_float(float temperature);
float frostgrid_rh_ice_float(float temperature, float vapor_pressure);
float frostgrid_rh_liquid_float(float temperature, float vapor_pressure);
float frostgrid_frost_point_float(float vapor_pressure);
float frostgrid_dew_point_float(float vapor_pressure);

/* For bindings: conversions that raise no more than the functions of one cell, with NaN for what overflows a float;
 * and a failure of their own, told as the library's are. */
float frostgrid_to_float(double value);
double frostgrid_from_float(float value);
frostgrid_status frostgrid_usage_error_with(const char* message);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
