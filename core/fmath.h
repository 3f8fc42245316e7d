/* Transcendental functions that give the same bits on every host, which libm's do not.
 *
 * They use only the operations that IEEE 754 defines exactly, and are good to about 1e-15. */
#ifndef TS_CORE_FMATH_H
#define TS_CORE_FMATH_H

#define TS_PI 3.14159265358979323846

/* In turns: 1.0 is a full circle. Exact at each quarter. */
double ts_sin_turns(double turns);
double ts_cos_turns(double turns);

/* In radians. */
double ts_sin(double angle);
double ts_cos(double angle);
double ts_tan(double angle);
double ts_atan2(double y, double x);
double ts_asin(double x);
double ts_acos(double x);

double ts_exp(double x);
double ts_log(double x);
double ts_pow(double base, double exponent);

#endif
