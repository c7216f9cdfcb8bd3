// The classical Runge-Kutta method on the two models, as one would write it in C.
// Usage: rk4 mrsa|eight
// Prints the least nanoseconds for a year in steps of 0.05, and the final state.
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { STEPS = 7300, REPEATS = 100, MOST = 12 };
static const double h = 0.05;

// The values are volatile so that the compiler cannot fold them, as it could not in a sweep.
static volatile const double mrsa_values[MOST] = {400, 0.4, 0.45, 1. / 5, 1. / 7, 0.1, 0.1};
static volatile const double eight_values[MOST] = {1e6, 0.4, 0.5, 0.8, 1. / 180, 1. / 3, 0.6, 1. / 2, 1. / 6, 0.02, 0.1, 0.01};

static inline void mrsa(const double *v, const double *y, double *rate) {
	double N = v[0], beta_h = v[1], beta_c = v[2], d_h = v[3], d_c = v[4], a_h = v[5], a_c = v[6];
	double H = y[0], C = y[1], S = N - C - H;
	rate[0] = beta_h / N * S * H - (d_h + a_h) * H;
	rate[1] = beta_c / N * S * C - (d_c + a_c) * C;
}

static inline void eight(const double *v, const double *y, double *rate) {
	double N = v[0], beta = v[1], eta = v[2], theta = v[3], omega = v[4], sigma = v[5];
	double p = v[6], delta = v[7], gamma = v[8], admission = v[9], rho = v[10], m = v[11];
	double S = y[0], E = y[1], P = y[2], A = y[3], I = y[4], H = y[5], R = y[6];
	double force = beta / N * (I + eta * A + theta * P);
	rate[0] = omega * R - force * S;
	rate[1] = force * S - sigma * E;
	rate[2] = p * sigma * E - delta * P;
	rate[3] = (1 - p) * sigma * E - gamma * A;
	rate[4] = delta * P - (gamma + admission) * I;
	rate[5] = admission * I - (rho + m) * H;
	rate[6] = gamma * (A + I) + rho * H - omega * R;
	rate[7] = m * H;
}

static double nanoseconds(void) {
	struct timespec t;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
	return t.tv_sec * 1e9 + t.tv_nsec;
}

// A macro, so that each model gets a loop of its own with its rates inlined.
#define TIME(rates, n, ...)                                                                \
	do {                                                                                   \
		double best = 1e99;                                                                \
		volatile double last[n];                                                           \
		for (int repeat = 0; repeat < REPEATS; repeat++) {                                 \
			double start = nanoseconds(), v[MOST], y[n] = {__VA_ARGS__};                   \
			double a[n], b[n], c[n], d[n], z[n];                                           \
			for (int i = 0; i < MOST; i++) v[i] = rates##_values[i];                       \
			for (int step = 0; step < STEPS; step++) {                                     \
				rates(v, y, a);                                                            \
				for (int i = 0; i < n; i++) z[i] = y[i] + h / 2 * a[i];                    \
				rates(v, z, b);                                                            \
				for (int i = 0; i < n; i++) z[i] = y[i] + h / 2 * b[i];                    \
				rates(v, z, c);                                                            \
				for (int i = 0; i < n; i++) z[i] = y[i] + h * c[i];                        \
				rates(v, z, d);                                                            \
				for (int i = 0; i < n; i++) y[i] += h / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]); \
			}                                                                              \
			for (int i = 0; i < n; i++) last[i] = y[i];                                    \
			double spent = nanoseconds() - start;                                          \
			if (spent < best) best = spent;                                                \
		}                                                                                  \
		printf("%.0f", best);                                                              \
		for (int i = 0; i < n; i++) printf(" %.17g", last[i]);                             \
		printf("\n");                                                                      \
	} while (0)

int main(int argc, char **argv) {
	if (argc == 2 && strcmp(argv[1], "mrsa") == 0) {
		TIME(mrsa, 2, 1, 1);
	} else if (argc == 2 && strcmp(argv[1], "eight") == 0) {
		TIME(eight, 8, 999990, 10);
	} else {
		fprintf(stderr, "usage: rk4 mrsa|eight\n");
		return 2;
	}
}
