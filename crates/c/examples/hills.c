/* Opens a world, reads a chunk of it, and writes a picture of the map to hills.png.
 *
 *     cargo build --release -p heightmap-c
 *     cc crates/c/examples/hills.c -Icrates/c/include target/release/libheightmap.a -lm -o hills && ./hills */

#include <heightmap.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 33 };

static const char JOB[] = "{\"width\": 129, \"height\": 129, \"seed\": 6, \"preset\": \"islet\"}";

static void check(heightmap_status status) {
    if (status != HEIGHTMAP_OK) {
        fprintf(stderr, "error: %s\n", heightmap_last_error());
        exit(1);
    }
}

static void print_middle(const heightmap_world *world) {
    static float heights[SIDE * SIDE];
    heightmap_chunk *chunk;
    int32_t column, row;
    size_t size;
    check(heightmap_world_chunk_at(world, 0, 0, SIDE, 0, &column, &row));
    check(heightmap_world_chunk(world, column, row, SIDE, 0, HEIGHTMAP_WITH_THINGS, 0, NULL, &chunk));
    check(heightmap_chunk_read(chunk, HEIGHTMAP_HEIGHTS, heights, sizeof heights, NULL));
    printf("the middle is %.2f m high\n", heights[0]);

    /* A call with no room tells the size. */
    heightmap_chunk_read(chunk, HEIGHTMAP_THINGS, NULL, 0, &size);
    heightmap_thing *things = (heightmap_thing *)malloc(size);
    check(heightmap_chunk_read(chunk, HEIGHTMAP_THINGS, things, size, NULL));
    for (size_t index = 0; index < size / sizeof *things && index < 3; index++) {
        char name[80];
        check(heightmap_world_name(world, HEIGHTMAP_THING_NAMES, things[index].kind, name, sizeof name, NULL));
        printf("a %s stands at %.2f, %.2f, %.2f\n", name, things[index].x, things[index].y, things[index].z);
    }
    free(things);
    heightmap_chunk_free(chunk);
}

static void write_picture(const heightmap_job *job) {
    heightmap_files *files;
    size_t size;
    check(heightmap_job_export(job, "[\"preview\"]", NULL, &files));
    heightmap_files_read(files, ".preview.png", NULL, 0, &size);
    void *png = malloc(size);
    check(heightmap_files_read(files, ".preview.png", png, size, NULL));
    FILE *file = fopen("hills.png", "wb");
    if (!file || fwrite(png, 1, size, file) != size || fclose(file) != 0) {
        perror("hills.png");
        exit(1);
    }
    free(png);
    heightmap_files_free(files);
}

int main(void) {
    heightmap_job *job;
    heightmap_world *world;
    check(heightmap_job_parse(JOB, NULL, &job));
    check(heightmap_world_open(job, -1, HEIGHTMAP_ON_CALLING_THREAD, NULL, &world));
    print_middle(world);
    write_picture(job);
    heightmap_world_free(world);
    heightmap_job_free(job);
    return 0;
}
