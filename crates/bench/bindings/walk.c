/* Prints the seconds that a chunk takes along a walk. The arguments are a job file, and 1 for water, weights and a mesh. */

#include <heightmap.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { STEPS = 100 };
static char buffer[1 << 20];

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int count, char **arguments) {
    heightmap_job *job;
    heightmap_world *world;
    if (count != 3 || heightmap_job_read(arguments[1], NULL, &job) ||
        heightmap_world_open(job, -1, HEIGHTMAP_ON_CALLING_THREAD, NULL, &world)) {
        return 1;
    }
    const uint32_t parts = atoi(arguments[2]) ? HEIGHTMAP_WITH_WATER | HEIGHTMAP_WITH_SPLAT | HEIGHTMAP_WITH_MESH : 0;
    double start = 0;
    for (int32_t step = -STEPS; step < STEPS; step++) {
        heightmap_chunk *chunk;
        start = step == 0 ? now() : start;
        if (heightmap_world_chunk(world, 4000 + step, 4000, 129, 0, parts, 0, NULL, &chunk)) return 1;
        for (int32_t list = 0; list <= HEIGHTMAP_MESH_INDICES; list++) {
            if (heightmap_chunk_read(chunk, list, buffer, sizeof buffer, NULL)) return 1;
        }
        heightmap_chunk_free(chunk);
    }
    printf("%.9f\n", (now() - start) / STEPS);
    return 0;
}
