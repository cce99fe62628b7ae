/* Reads the table of check values from standard input, and prints what the C interface makes of each row. */
#include <frostgrid.h>

#include <stdio.h>
#include <string.h>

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

int main(void) {
    if (!scales_by_latitude()) {
        return 4;
    }
    frostgrid_plan* plan = NULL;
    if (!refuses(frostgrid_plan_create("ice=iapws", &plan), "iapws-2011") || plan != NULL ||
        frostgrid_plan_create("vars=rh_ice,frost_point,rh_liquid,dew_point", &plan) != FROSTGRID_OK) {
        return 1;
    }
    double t = 0, p = 0, q = 0, out[4];
    float narrow[4];
    double* const outputs[] = {out, out + 1, out + 2, out + 3};
    float* const narrow_outputs[] = {narrow, narrow + 1, narrow + 2, narrow + 3};
    while (scanf("%lf %lf %lf %*f %*f %*f %*f", &t, &p, &q) == 3) {
        const float tf = (float)t, qf = (float)q;
        const frostgrid_pressure levels = {FROSTGRID_PRESSURE_LEVELS, 0, NULL, &p, NULL, 1, 1};
        const frostgrid_pressure constant = {FROSTGRID_PRESSURE_CONSTANT, p, NULL, NULL, NULL, 0, 0};
        uint64_t outside = 9;
        if (frostgrid_evaluate_double(plan, 1, &t, &q, &levels, outputs) != FROSTGRID_OK ||
            frostgrid_evaluate_float(plan, 1, &tf, &qf, &constant, narrow_outputs) != FROSTGRID_OK ||
            frostgrid_count("out_of_range:rh_ice", &outside) != FROSTGRID_OK || outside != (t > 273.16 ? 1 : 0)) {
            return 2;
        }
        printf("%.17g %.17g %.17g %.17g %.9g %.9g %.9g %.9g\n", out[0], out[1], out[2], out[3], narrow[0], narrow[1],
               narrow[2], narrow[3]);
    }
    const int refused = refuses(frostgrid_evaluate_double(plan, 1, &t, &q, NULL, outputs), "pressure");
    frostgrid_plan_destroy(plan);
    return refused ? 0 : 3;
}
