/* flint_det P A0.mtx A1.mtx ...: the degree of det(A0 + A1 s + ...) modulo P, by FLINT. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <flint/nmod_poly.h>
#include <flint/nmod_poly_mat.h>

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static int unreadable(const char *path) {
    fprintf(stderr, "%s is no square Matrix Market array of integers\n", path);
    return 1;
}

int main(int argc, char **argv) {
    if (argc < 3) return 2;
    long prime = atol(argv[1]), size, value;
    nmod_poly_mat_t matrix;
    for (int power = 0; power < argc - 2; power++) {
        const char *path = argv[power + 2];
        FILE *file = fopen(path, "r");
        if (!file || fscanf(file, "%*[^\n] %ld %*d", &size) != 1) return unreadable(path);
        if (power == 0) nmod_poly_mat_init(matrix, size, size, prime);
        if (size != nmod_poly_mat_nrows(matrix)) return unreadable(path);
        for (long k = 0; k < size * size; k++) {
            if (fscanf(file, "%ld", &value) != 1) return unreadable(path);
            nmod_poly_set_coeff_ui(nmod_poly_mat_entry(matrix, k % size, k / size), power, value % prime + prime);
        }
        fclose(file);
    }
    nmod_poly_t determinant;
    nmod_poly_init(determinant, prime);
    double start = now();
    nmod_poly_mat_det(determinant, matrix);
    double seconds = now() - start;
    printf("{\"degree\": %ld, \"seconds\": {\"solve\": %f}, \"version\": \"%s\"}\n",
           (long)nmod_poly_degree(determinant), seconds, FLINT_VERSION);
    return 0;
}
