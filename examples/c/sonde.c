/* A radiosonde reports RH over liquid water, on the curve of its calibration; this gives RH over ice and the frost
 * point. cc sonde.c $(pkg-config --cflags --libs frostgrid) */
#include <frostgrid.h>

#include <stdio.h>

int main(void) {
    enum { count = 4 };
    const double temperature[count] = {253.2, 238.5, 220.0, -999};
    const double rh_liquid[count] = {71, 74, 66, 12};
    double rh_ice[count];
    double frost_point[count];
    double* const outputs[] = {rh_ice, frost_point};

    frostgrid_plan* plan = NULL;
    frostgrid_status status = frostgrid_plan_create("humidity=relative_humidity rh_over=sonde fill_value=-999", &plan);
    if (status == FROSTGRID_OK) {
        status = frostgrid_evaluate_double(plan, count, temperature, rh_liquid, NULL, outputs);
    }
    frostgrid_plan_destroy(plan);
    if (status != FROSTGRID_OK) {
        fprintf(stderr, "%s\n", frostgrid_message());
        return 1;
    }
    for (int i = 0; i < count; ++i) {
        printf("%6.1f K: %6.1f %% over ice, frost point %7.2f K\n", temperature[i], rh_ice[i], frost_point[i]);
    }
    return 0;
}
