/* Reads the table of check values from standard input, and prints what the C interface makes of each row. */
#include <frostgrid.h>

#include <stdio.h>
#include <string.h>

static int refuses(frostgrid_status status, const char* cause) {
    return status == FROSTGRID_USAGE_ERROR && strstr(frostgrid_message(), cause) != NULL;
}

int main(void) {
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
