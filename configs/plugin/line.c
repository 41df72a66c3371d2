/* A straight line through points with unit Gaussian noise, as a plugin.
 *
 *   cc -O2 -shared -fPIC -Iinclude configs/plugin/line.c -o line.so
 *   ptnest plugin --library line.so --plugin-argument configs/plugin/data.txt \
 *                 --prior-file configs/plugin/prior.txt
 */
#include <ptnest/plugin.h>
#include <stdio.h>
#include <stdlib.h>

/* The likelihood needs only these sums, so a call costs the same however many points there are. */
struct sums {
  double count, x, xx, y, xy, yy;
  const char* error;
};

void* ptnest_open(const char* argument) {
  struct sums* sums = calloc(1, sizeof *sums);
  FILE* file = fopen(argument, "r");
  if (file == NULL) {
    sums->error = "--plugin-argument must name a readable file of x y pairs";
    return sums;
  }

  double x = 0.0;
  double y = 0.0;
  int found = 0;
  while ((found = fscanf(file, "%lf %lf", &x, &y)) == 2) {
    sums->count += 1.0;
    sums->x += x;
    sums->xx += x * x;
    sums->y += y;
    sums->xy += x * y;
    sums->yy += y * y;
  }
  if (found != EOF) {
    sums->error = "the data must be pairs of numbers";
  }
  fclose(file);
  return sums;
}

const char* ptnest_open_error(void* state) {
  return ((const struct sums*)state)->error;
}

double ptnest_log_likelihood(const double* parameters, size_t count, void* state) {
  const double log_two_pi = 1.8378770664093455;
  const struct sums* sums = state;
  const double slope = parameters[0];
  const double intercept = count > 1 ? parameters[1] : 0.0;

  const double misfit = sums->yy - 2.0 * (slope * sums->xy + intercept * sums->y) +
                        slope * slope * sums->xx + 2.0 * slope * intercept * sums->x +
                        intercept * intercept * sums->count;
  return -0.5 * (misfit + sums->count * log_two_pi);
}

void ptnest_close(void* state) {
  free(state);
}
