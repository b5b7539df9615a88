/* The C library beside the engine's own files, and with every bad argument. It is C++ too. */

#undef NDEBUG
#include <assert.h>
#include <heightmap.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define OK(call) assert((call) == HEIGHTMAP_OK)
#define FAILS(call, status, words) assert((call) == HEIGHTMAP_##status && strstr(heightmap_last_error(), words))
#define IS_NULL(call) FAILS(call, BAD_ARGUMENT, "null")

enum { CELLS = 65 * 49 };
static char file[1 << 20], own[1 << 20];

static size_t load(const char *name) {
    FILE *stream = fopen(name, "rb");
    assert(stream);
    size_t size = fread(file, 1, sizeof file - 1, stream);
    file[size] = 0;
    fclose(stream);
    return size;
}

static void is_file(const heightmap_chunk *chunk, int32_t list, const char *name) {
    size_t size;
    /* A buffer need not be aligned. */
    OK(heightmap_chunk_read(chunk, list, own + 1, sizeof own - 1, &size));
    assert(size == load(name) && memcmp(own + 1, file, size) == 0);
}

static void test_a_world(const heightmap_job *job) {
    heightmap_world *world;
    heightmap_chunk *chunk;
    heightmap_world_info info;
    heightmap_chunk_info of_chunk;
    heightmap_thing thing;
    size_t size;
    int32_t column, row;
    float height, heights[2];
    OK(heightmap_world_open(job, 0, HEIGHTMAP_ON_CALLING_THREAD, NULL, &world));
    OK(heightmap_world_describe(world, &info));
    assert(info.width == 65 && info.height == 49 && info.origin[1] == -240 && info.spacing[0] == 10 && info.sea_level == 0);
    assert(info.lowest < 0 && info.highest > 50 && info.name_counts[0] == 3 && info.name_counts[2] == 13);
    OK(heightmap_world_name(world, HEIGHTMAP_TEXTURE_NAMES, 0, own, sizeof own, &size));
    assert(strcmp(own, "größe") == 0 && size == sizeof "größe");
    OK(heightmap_world_chunk_counts(world, 17, 0, &column, &row));
    assert(column == 4 && row == 3);

    const uint32_t parts = HEIGHTMAP_WITH_NORMALS | HEIGHTMAP_WITH_WATER | HEIGHTMAP_WITH_SPLAT | HEIGHTMAP_WITH_CLIMATE |
                           HEIGHTMAP_WITH_THINGS | HEIGHTMAP_WITH_MESH | HEIGHTMAP_WITH_MESH_COLORS | HEIGHTMAP_WITHOUT_SKIRTS;
    OK(heightmap_world_chunk(world, 0, 0, 129, 0, parts, 0, NULL, &chunk));
    OK(heightmap_chunk_describe(chunk, &of_chunk));
    assert(of_chunk.width == 65 && of_chunk.height == 49 && of_chunk.origin[0] == -320 && of_chunk.mesh_translation[0] == 0);
    is_file(chunk, HEIGHTMAP_HEIGHTS, "map.f32");
    is_file(chunk, HEIGHTMAP_TEMPERATURE, "map.temperature.f32");
    is_file(chunk, HEIGHTMAP_RAINFALL, "map.rainfall.f32");
    const int32_t each[][2] = {{HEIGHTMAP_NORMALS, 12}, {HEIGHTMAP_WATER, 1}, {HEIGHTMAP_SURFACE, 4}, {HEIGHTMAP_SPLAT, 3},
                               {HEIGHTMAP_BIOMES, 1}, {HEIGHTMAP_MESH_POSITIONS, 12}, {HEIGHTMAP_MESH_NORMALS, 12},
                               {HEIGHTMAP_MESH_TANGENTS, 16}, {HEIGHTMAP_MESH_UVS, 8}, {HEIGHTMAP_MESH_COLORS, 12}};
    for (size_t index = 0; index < sizeof each / sizeof *each; index++) {
        OK(heightmap_chunk_read(chunk, each[index][0], own, sizeof own, &size));
        assert(size == (size_t)(CELLS * each[index][1]));
    }
    OK(heightmap_chunk_read(chunk, HEIGHTMAP_MESH_INDICES, own, sizeof own, &size));
    assert(size == 64 * 48 * 6 * 4);
    OK(heightmap_chunk_read(chunk, HEIGHTMAP_THINGS, own, sizeof own, &size));
    memcpy(&thing, own + size - sizeof thing, sizeof thing);
    const double places[] = {-320, -240, thing.x, thing.z};
    OK(heightmap_world_height_at(world, thing.x, thing.z, &height));
    OK(heightmap_world_heights_at(world, places, 2, NULL, heights, sizeof heights));
    assert(height == thing.y && heights[1] == thing.y && thing.kind == 3 && thing.tilt <= 8 && thing.scale > 0.5f);
    OK(heightmap_world_water_at(world, thing.x, thing.z, &height));
    assert(isnan(height));

    own[0] = 7;
    FAILS(heightmap_chunk_read(chunk, HEIGHTMAP_HEIGHTS, own, 4 * CELLS - 1, &size), SHORT_BUFFER, "needs 12740");
    assert(size == 4 * CELLS && own[0] == 7);
    FAILS(heightmap_world_name(world, 0, 1, own, 1, NULL), SHORT_BUFFER, "needs 2");
    FAILS(heightmap_world_heights_at(world, places, 2, NULL, heights, 7), SHORT_BUFFER, "needs 8");
    FAILS(heightmap_world_heights_at(world, places, (size_t)-1, NULL, heights, 8), BAD_ARGUMENT, "that long");
    FAILS(heightmap_chunk_read(chunk, 15, own, 9, NULL), BAD_ARGUMENT, "list");
    FAILS(heightmap_world_name(world, 3, 0, own, 9, NULL), BAD_ARGUMENT, "found 3");
    FAILS(heightmap_world_name(world, 0, -1, own, 9, NULL), BAD_ARGUMENT, "found -1");
    FAILS(heightmap_world_height_at(world, NAN, 0, &height), BAD_JOB, "off the map");
    IS_NULL(heightmap_chunk_read(chunk, HEIGHTMAP_HEIGHTS, NULL, sizeof own, NULL));
    IS_NULL(heightmap_chunk_describe(chunk, NULL));
    IS_NULL(heightmap_world_describe(world, NULL));
    IS_NULL(heightmap_world_chunk(world, 0, 0, 9, 0, 0, 0, NULL, NULL));
    IS_NULL(heightmap_world_chunk_counts(world, 9, 0, &column, NULL));
    IS_NULL(heightmap_world_chunk_at(world, 0, 0, 9, 0, NULL, &row));
    IS_NULL(heightmap_world_height_at(world, 0, 0, NULL));
    IS_NULL(heightmap_world_heights_at(world, NULL, 2, NULL, heights, 8));
    IS_NULL(heightmap_world_heights_at(world, places, 2, NULL, NULL, 8));
    IS_NULL(heightmap_world_water_at(world, 0, 0, NULL));
    heightmap_chunk_free(chunk);
    FAILS(heightmap_world_chunk(world, -1, 0, 9, 0, 0, 0, NULL, &chunk), BAD_JOB, "column: found -1");
    assert(!chunk);
    FAILS(heightmap_world_chunk(world, 0, 0, -9, 0, 0, 0, NULL, &chunk), BAD_ARGUMENT, "size");
    FAILS(heightmap_world_chunk(world, 0, 0, 9, 99, 0, 0, NULL, &chunk), BAD_JOB, "level");
    FAILS(heightmap_world_chunk(world, 0, 0, 9, 0, 256, 0, NULL, &chunk), BAD_ARGUMENT, "parts");
    FAILS(heightmap_world_chunk(world, 0, 0, 9, 0, 0, NAN, NULL, &chunk), BAD_ARGUMENT, "max_error");
    heightmap_world_free(world);
    FAILS(heightmap_world_open(job, -1, 2, NULL, &world), BAD_ARGUMENT, "flags");
}

static void test_a_map(const heightmap_job *job) {
    heightmap_control *control;
    heightmap_chunk *map;
    heightmap_files *files;
    size_t size;
    int32_t count;
    double progress;
    OK(heightmap_control_new(&control));
    OK(heightmap_job_generate(job, control, &map));
    is_file(map, HEIGHTMAP_HEIGHTS, "map.f32");
    OK(heightmap_control_progress(control, &progress));
    assert(progress > 0.9);
    heightmap_chunk_free(map);

    OK(heightmap_job_export(job, NULL, NULL, &files));
    OK(heightmap_files_count(files, &count));
    assert(count == 8);
    for (int32_t index = 0; index < count; index++) {
        char name[40] = "map";
        OK(heightmap_files_name(files, index, name + 3, sizeof name - 3, NULL));
        OK(heightmap_files_read(files, name + 3, own, sizeof own, &size));
        assert(size == load(name) && memcmp(own, file, size) == 0);
    }
    FAILS(heightmap_files_read(files, ".glb", own, 9, NULL), BAD_ARGUMENT, "no file \".glb\"");
    FAILS(heightmap_files_add(files, "\xff", own, 1), BAD_ARGUMENT, "UTF-8");
    IS_NULL(heightmap_files_add(files, "a", NULL, 1));
    IS_NULL(heightmap_files_add(files, NULL, own, 1));
    heightmap_files_free(files);
    FAILS(heightmap_job_export(job, "[\"gltf\"]", NULL, &files), BAD_JOB, "exports[0]");
    OK(heightmap_control_cancel(control));
    FAILS(heightmap_job_generate(job, control, &map), CANCELLED, "stopped");
    heightmap_control_free(control);
}

static void test_null_handles(void) {
    heightmap_job *job;
    heightmap_world *world;
    heightmap_chunk *chunk;
    heightmap_files *files;
    heightmap_world_info info;
    heightmap_chunk_info of_chunk;
    int32_t count;
    double progress;
    float height;
    IS_NULL(heightmap_files_new(NULL));
    IS_NULL(heightmap_files_add(NULL, "a", own, 1));
    IS_NULL(heightmap_files_count(NULL, &count));
    IS_NULL(heightmap_files_name(NULL, 0, own, 9, NULL));
    IS_NULL(heightmap_files_read(NULL, "a", own, 9, NULL));
    IS_NULL(heightmap_control_new(NULL));
    IS_NULL(heightmap_control_cancel(NULL));
    IS_NULL(heightmap_control_progress(NULL, &progress));
    IS_NULL(heightmap_control_warnings(NULL, own, 9, NULL));
    IS_NULL(heightmap_chunk_describe(NULL, &of_chunk));
    IS_NULL(heightmap_chunk_read(NULL, 0, own, 9, NULL));
    IS_NULL(heightmap_job_parse(NULL, NULL, &job));
    IS_NULL(heightmap_job_parse("{}", NULL, NULL));
    IS_NULL(heightmap_job_read(NULL, NULL, &job));
    IS_NULL(heightmap_job_warnings(NULL, own, 9, NULL));
    IS_NULL(heightmap_job_json(NULL, own, 9, NULL));
    IS_NULL(heightmap_job_generate(NULL, NULL, &chunk));
    IS_NULL(heightmap_job_export(NULL, NULL, NULL, &files));
    IS_NULL(heightmap_world_open(NULL, -1, 0, NULL, &world));
    IS_NULL(heightmap_world_describe(NULL, &info));
    IS_NULL(heightmap_world_name(NULL, 0, 0, own, 9, NULL));
    IS_NULL(heightmap_world_chunk(NULL, 0, 0, 9, 0, 0, 0, NULL, &chunk));
    IS_NULL(heightmap_world_chunk_counts(NULL, 9, 0, &count, &count));
    IS_NULL(heightmap_world_chunk_at(NULL, 0, 0, 9, 0, &count, &count));
    IS_NULL(heightmap_world_height_at(NULL, 0, 0, &height));
    IS_NULL(heightmap_world_heights_at(NULL, NULL, 0, NULL, NULL, 0));
    IS_NULL(heightmap_world_water_at(NULL, 0, 0, &height));
    heightmap_files_free(NULL);
    heightmap_control_free(NULL);
    heightmap_chunk_free(NULL);
    heightmap_job_free(NULL);
    heightmap_world_free(NULL);
}

int main(void) {
    heightmap_files *imports;
    heightmap_job *job;
    assert(strcmp(heightmap_last_error(), "") == 0 && strchr(heightmap_version(), '.'));
    OK(heightmap_job_read("job.json", NULL, &job));
    test_a_map(job);
    heightmap_job_free(job);

    OK(heightmap_files_new(&imports));
    load("job.json");
    FAILS(heightmap_job_parse(file, imports, &job), BAD_JOB, "not among the files");
    OK(heightmap_files_add(imports, "start.r16", file, load("start.r16")));
    load("job.json");
    OK(heightmap_job_parse(file, imports, &job));
    heightmap_files_free(imports);
    test_a_world(job);
    heightmap_job_free(job);

    FAILS(heightmap_job_read("nothing.json", NULL, &job), IO_ERROR, "nothing.json");
    FAILS(heightmap_job_parse("{\"width\": 0, \"height\": 9}", NULL, &job), BAD_JOB, "map_width_in_cells");
    test_null_handles();
    return 0;
}
