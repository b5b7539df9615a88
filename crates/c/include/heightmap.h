/* Heightmap: terrain for games, with the same bytes on every machine. For C99 and C++.
 *
 * Errors. A function that can fail gives a heightmap_status, and heightmap_last_error says why. None aborts or throws. A null
 * pointer is an error unless its parameter says that it may be null. After an error, a handle that was to be made is null.
 *
 * Handles. Each is freed by its own function, which takes null too. None needs another to stay alive. Any number of threads may
 * use one at once, except while it is changed by heightmap_files_add or freed.
 *
 * Buffers are the caller's. A function that fills one takes its `capacity` in bytes, and tells the `size` in bytes that it
 * needs, also if the buffer is too short, which then stays as it was. So a call with a capacity of 0 asks for the size. `size`
 * may be null.
 *
 * Text is UTF-8, paths too, and ends in a zero, which a `size` counts.
 *
 * Places are in world units. x runs along a row, z down a column, and y up. */

#ifndef HEIGHTMAP_H
#define HEIGHTMAP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t heightmap_status;
enum {
    HEIGHTMAP_OK = 0,
    /* The job, a file that it imports, or what was asked of it must change: a chunk off the map, for example. */
    HEIGHTMAP_BAD_JOB = 1,
    /* A null pointer, text that is not UTF-8, or a number that names nothing. */
    HEIGHTMAP_BAD_ARGUMENT = 2,
    HEIGHTMAP_SHORT_BUFFER = 3,
    /* A file could not be read or written. */
    HEIGHTMAP_IO_ERROR = 4,
    HEIGHTMAP_CANCELLED = 5,
    /* A fault of the library's own. Please report it. */
    HEIGHTMAP_INTERNAL_ERROR = 6
};

/* Of the last call on this thread that failed. It is never null, and holds until the next one that fails. */
const char *heightmap_last_error(void);

/* Such as "1.2.0". */
const char *heightmap_version(void);

/* ---- Files in memory: a job's imports, or what it has written ---- */

typedef struct heightmap_files heightmap_files;

heightmap_status heightmap_files_new(heightmap_files **files);
void heightmap_files_free(heightmap_files *files);

/* Copies the bytes. They replace any of that name. */
heightmap_status heightmap_files_add(heightmap_files *files, const char *name, const void *bytes, size_t size);

heightmap_status heightmap_files_count(const heightmap_files *files, int32_t *count);

/* Names are counted from 0, in sorted order. */
heightmap_status heightmap_files_name(const heightmap_files *files, int32_t index, char *buffer, size_t capacity, size_t *size);

heightmap_status heightmap_files_read(const heightmap_files *files, const char *name, void *buffer, size_t capacity,
                                      size_t *size);

/* ---- Watching and stopping one call from another thread. A `control` may always be null. ---- */

typedef struct heightmap_control heightmap_control;

heightmap_status heightmap_control_new(heightmap_control **control);
void heightmap_control_free(heightmap_control *control);

/* The work soon ends with HEIGHTMAP_CANCELLED, and so does any that gets this control later. */
heightmap_status heightmap_control_cancel(const heightmap_control *control);

/* From 0 to 1. */
heightmap_status heightmap_control_progress(const heightmap_control *control, double *progress);

/* What was odd about the result, such as a flat map: a line for each. */
heightmap_status heightmap_control_warnings(const heightmap_control *control, char *buffer, size_t capacity, size_t *size);

/* ---- Chunks: a part of a world, or a whole map ---- */

typedef struct heightmap_chunk heightmap_chunk;

/* What a chunk is to have besides its heights. Join them with |. */
enum {
    HEIGHTMAP_WITH_NORMALS = 1,
    HEIGHTMAP_WITH_WATER = 2,
    HEIGHTMAP_WITH_SPLAT = 4,
    /* The job must have the stage climate. */
    HEIGHTMAP_WITH_CLIMATE = 8,
    /* They stand on the ground of level 0, so a coarse chunk takes as long as all the fine ones under it. */
    HEIGHTMAP_WITH_THINGS = 16,
    /* With skirts that hang from its border, and close the gap to a neighbour of any level. */
    HEIGHTMAP_WITH_MESH = 32,
    /* These two change the mesh. */
    HEIGHTMAP_WITH_MESH_COLORS = 64,
    HEIGHTMAP_WITHOUT_SKIRTS = 128
};

/* What can be read of a chunk. A list that was not asked for is empty. */
enum {
    /* For each cell, row by row. */
    HEIGHTMAP_HEIGHTS = 0,     /* float */
    HEIGHTMAP_NORMALS = 1,     /* 3 floats */
    HEIGHTMAP_WATER = 2,       /* uint8_t: how much of it rivers and lakes cover */
    HEIGHTMAP_SURFACE = 3,     /* float: the height of the water, or else of the ground */
    HEIGHTMAP_SPLAT = 4,       /* a uint8_t for each of the world's textures; they sum to 255 */
    HEIGHTMAP_TEMPERATURE = 5, /* float: the year's mean, in degrees Celsius */
    HEIGHTMAP_RAINFALL = 6,    /* float: millimetres a year */
    HEIGHTMAP_BIOMES = 7,      /* uint8_t: an index into the names of biomes */

    HEIGHTMAP_THINGS = 8, /* heightmap_thing */

    /* For each vertex. */
    HEIGHTMAP_MESH_POSITIONS = 9, /* 3 floats, from the chunk's mesh_translation */
    HEIGHTMAP_MESH_NORMALS = 10,  /* 3 floats */
    HEIGHTMAP_MESH_TANGENTS = 11, /* 4 floats */
    HEIGHTMAP_MESH_UVS = 12,      /* 2 floats, from 0 to 1 */
    HEIGHTMAP_MESH_COLORS = 13,   /* 3 floats: linear RGB */

    HEIGHTMAP_MESH_INDICES = 14 /* 3 uint32_t for each triangle, counter-clockwise from above */
};

/* A tree, a rock or the like. */
typedef struct heightmap_thing {
    double x, z;
    float y;
    /* In degrees: about the upright, and then about its own x. */
    float yaw, tilt;
    float scale;
    /* An index into the names of things. */
    int32_t kind;
    int32_t reserved;
} heightmap_thing;

typedef struct heightmap_chunk_info {
    /* The first cell's x and z, and the distances between columns and between rows. */
    double origin[2], spacing[2];
    /* Where the mesh's origin lies in the world. */
    double mesh_translation[3];
    /* In cells: the size that was asked for, or fewer where the map ends. */
    int32_t width, height;
} heightmap_chunk_info;

void heightmap_chunk_free(heightmap_chunk *chunk);

heightmap_status heightmap_chunk_describe(const heightmap_chunk *chunk, heightmap_chunk_info *info);

heightmap_status heightmap_chunk_read(const heightmap_chunk *chunk, int32_t list, void *buffer, size_t capacity, size_t *size);

/* ---- Jobs ---- */

typedef struct heightmap_job heightmap_job;

/* Reads and checks the text of a job file. Its default job_id is "map". It imports from `imports` alone, or if that is null,
 * from the current folder. */
heightmap_status heightmap_job_parse(const char *text, const heightmap_files *imports, heightmap_job **job);

/* The same for a file, whose name is the default job_id. If `imports` is null, it imports from the file's folder. */
heightmap_status heightmap_job_read(const char *path, const heightmap_files *imports, heightmap_job **job);

void heightmap_job_free(heightmap_job *job);

/* What was odd about the job, though it can be used: a line for each. */
heightmap_status heightmap_job_warnings(const heightmap_job *job, char *buffer, size_t capacity, size_t *size);

/* The job with every default filled in, which gives the same map. */
heightmap_status heightmap_job_json(const heightmap_job *job, char *buffer, size_t capacity, size_t *size);

/* Makes the whole map, or the job's window, on all cores. It has only HEIGHTMAP_HEIGHTS. */
heightmap_status heightmap_job_generate(const heightmap_job *job, const heightmap_control *control, heightmap_chunk **map);

/* Makes the map and its exports, named by their suffixes, such as ".heightmap" and ".preview.png". `exports` is written as in a
 * job, such as "[\"preview\", {\"kind\": \"glb\", \"max_error\": 1}]". If it is null, they are the job's own. */
heightmap_status heightmap_job_export(const heightmap_job *job, const char *exports, const heightmap_control *control,
                                      heightmap_files **files);

/* ---- Worlds: a job with all its global work done, which gives any part of its map ---- */

typedef struct heightmap_world heightmap_world;

enum {
    /* All work stays on the thread that asks, for a game with a job system of its own. Otherwise all cores share it. */
    HEIGHTMAP_ON_CALLING_THREAD = 1
};

/* Lists of names. */
enum { HEIGHTMAP_TEXTURE_NAMES = 0, HEIGHTMAP_THING_NAMES = 1, HEIGHTMAP_BIOME_NAMES = 2 };

typedef struct heightmap_world_info {
    /* The first cell's x and z, and the distances between columns and between rows at level 0. */
    double origin[2], spacing[2];
    /* Of the ground, as seen on a coarse view of it, so a summit may be higher. */
    float lowest, highest;
    /* It is minus infinity if there is no sea. */
    float sea_level;
    /* In cells. */
    int32_t width, height;
    /* The length of each list of names. */
    int32_t name_counts[3];
} heightmap_world_info;

/* `cache_limit` is the most bytes of ground that are kept. If it is negative, that is 256 MiB. `flags` is 0 or
 * HEIGHTMAP_ON_CALLING_THREAD. No result depends on either. */
heightmap_status heightmap_world_open(const heightmap_job *job, int64_t cache_limit, uint32_t flags,
                                      const heightmap_control *control, heightmap_world **world);

void heightmap_world_free(heightmap_world *world);

heightmap_status heightmap_world_describe(const heightmap_world *world, heightmap_world_info *info);

heightmap_status heightmap_world_name(const heightmap_world *world, int32_t names, int32_t index, char *buffer, size_t capacity,
                                      size_t *size);

/* Makes `side` by `side` cells, from 2 to 4097, that are 2^level of the map's apart. Chunks count from the map's first cell, and
 * share their borders. `parts` are those of HEIGHTMAP_WITH_NORMALS and the rest. If `max_error` is above 0, the mesh has only
 * enough vertices to lie within that height of the ground. */
heightmap_status heightmap_world_chunk(const heightmap_world *world, int32_t column, int32_t row, int32_t side, int32_t level,
                                       uint32_t parts, double max_error, const heightmap_control *control,
                                       heightmap_chunk **chunk);

/* How many such chunks the map has. */
heightmap_status heightmap_world_chunk_counts(const heightmap_world *world, int32_t side, int32_t level, int32_t *columns,
                                              int32_t *rows);

/* Which of them holds a place. */
heightmap_status heightmap_world_chunk_at(const heightmap_world *world, double x, double z, int32_t side, int32_t level,
                                          int32_t *column, int32_t *row);

/* On the triangles of level 0. The first place in each square of 128 cells takes as long as that chunk. */
heightmap_status heightmap_world_height_at(const heightmap_world *world, double x, double z, float *height);

/* The same for `count` places, each an x and a z, in any order. `capacity` is in bytes. */
heightmap_status heightmap_world_heights_at(const heightmap_world *world, const double *places, size_t count,
                                            const heightmap_control *control, float *heights, size_t capacity);

/* The height of the sea, a lake or a river, or NaN where it is dry. */
heightmap_status heightmap_world_water_at(const heightmap_world *world, double x, double z, float *surface);

#ifdef __cplusplus
}
#endif

#endif
