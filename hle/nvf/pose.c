/* Computes the vertices of a shape: plain, interpolated between tables, or enveloped by joints. */
#include "core/fmath.h"
#include "hle/nvf/internal.h"

enum { MARKER_LENGTH = 100, MARKER_RADIUS = 4 };

static ts_nvf_point plain_point(const ts_nvf_vertex *vertex) {
    ts_nvf_point point = {.st = {vertex->st[0], vertex->st[1]}};
    for (int i = 0; i < 3; i++) {
        point.position[i] = vertex->position[i];
        point.normal[i] = (int8_t)vertex->color[i];
    }
    memcpy(point.color, vertex->color, sizeof point.color);
    return point;
}

static void interpolate_track(ts_nvf_scene *scene, const ts_nvf_mesh *mesh, int track, float time) {
    const ts_nvf_keys *keys = &mesh->tracks[track];
    if (keys->count == 0 || keys->width == 0) {
        return;
    }
    const ts_nvf_interval tables = ts_nvf_find_keys(&scene->file, keys, time);
    const float progress = keys->linear ? tables.progress : 0;
    for (uint32_t i = 0; i < mesh->vertices.count; i++) {
        const size_t pick = scene->file.vertices.items[mesh->vertices.first + i].picks[track];
        ts_nvf_point *point = &scene->points[i];
        if (track == TS_NVF_COORDS) {
            glm_vec3_lerp(tables.from + pick * 3, tables.to + pick * 3, progress, point->position);
        } else if (track == TS_NVF_TEX_COORDS) {
            glm_vec2_lerp(tables.from + pick * 2, tables.to + pick * 2, progress, point->st);
        }
        for (size_t n = 0; track == TS_NVF_NORMALS && n < 4; n++) {
            const uint8_t from = (uint8_t)tables.from[pick * 4 + n];
            const uint8_t to = (uint8_t)tables.to[pick * 4 + n];
            point->color[n] = ts_nvf_to_byte(glm_lerp(from, to, progress));
            if (n < 3) {
                point->normal[n] = glm_lerp((int8_t)from, (int8_t)to, progress);
            }
        }
    }
}

/* A joint is in the world's space, and the runtime ignores its scaled orientation. */
static ts_nvf_transform read_joint(const ts_nvf *file, const ts_nvf_node *envelope, size_t index) {
    ts_nvf_transform joint;
    const unsigned position = envelope->old ? 1 : 2;
    memcpy(joint.rotation, ts_nvf_field(file, envelope, 0) + index * 9, sizeof(mat3));
    glm_mat3_copy(joint.rotation, joint.scaled);
    glm_vec3_copy(ts_nvf_field(file, envelope, position) + index * 3, joint.position);
    glm_vec3_copy(ts_nvf_field(file, envelope, position + 1) + index * 3, joint.scale);
    return joint;
}

/* The angle between two joints' X axes picks a place in the group's tables. */
static void morph(ts_nvf_scene *scene, const ts_nvf_node *envelope, const ts_nvf_group *group) {
    ts_nvf_transform primary = read_joint(&scene->file, envelope, group->joints[0]);
    ts_nvf_transform secondary = read_joint(&scene->file, envelope, group->joints[1]);
    const float cosine = glm_vec3_dot(primary.rotation[0], secondary.rotation[0]);
    const uint32_t last = group->data.count - 1;
    const float place = (float)(ts_acos(TS_CLAMP(cosine, -1, 1)) / TS_PI * last);
    const uint32_t table = TS_MIN((uint32_t)ts_float_to_int(place), last);
    const size_t vectors = (size_t)group->coords + group->normals;
    float *from = scene->file.values.items + group->data.first + table * vectors * 3;
    float *to = table < last ? from + vectors * 3 : from;
    for (size_t i = 0; i < vectors; i++) {
        glm_vec3_lerp(from + i * 3, to + i * 3, place - (float)table, scene->sums[i]);
    }
}

static void combine(ts_nvf_scene *scene, const ts_nvf_node *envelope, const ts_nvf_group *group) {
    memset(scene->sums, 0, ((size_t)group->coords + group->normals) * sizeof(vec3));
    for (uint32_t i = 0; i < group->data.count; i++) {
        ts_nvf_term *term = &scene->file.terms.items[group->data.first + i];
        ts_nvf_transform joint = read_joint(&scene->file, envelope, term->joint);
        float *sum = scene->sums[(term->is_normal ? group->coords : 0) + term->index];
        vec3 part;
        if (term->is_normal) {
            glm_mat3_mulv(joint.rotation, term->vector, part);
        } else {
            glm_vec3_scale(joint.position, term->weight, joint.position);
            ts_nvf_to_world(&joint, term->vector, part);
        }
        glm_vec3_add(sum, part, sum);
    }
}

static void envelop(ts_nvf_scene *scene, const ts_nvf_node *envelope, const ts_nvf_mesh *mesh,
                    const ts_nvf_group *group) {
    const uint32_t end = group->vertices.first + group->vertices.count;
    if (group->type != TS_NVF_RIGID) {
        (group->type == TS_NVF_MORPH ? morph : combine)(scene, envelope, group);
        for (uint32_t i = group->vertices.first; i < end; i++) {
            const uint16_t *picks = scene->file.vertices.items[mesh->vertices.first + i].picks;
            glm_vec3_copy(scene->sums[picks[TS_NVF_COORDS]], scene->points[i].position);
            if (group->normals > 0) {
                glm_vec3_copy(scene->sums[group->coords + picks[TS_NVF_NORMALS]],
                              scene->points[i].normal);
            }
        }
    }
    if (group->type != TS_NVF_COMBINE) {
        ts_nvf_transform joint = read_joint(&scene->file, envelope, group->joints[0]);
        for (uint32_t i = group->vertices.first; i < end; i++) {
            ts_nvf_point local = scene->points[i];
            ts_nvf_to_world(&joint, local.position, scene->points[i].position);
            glm_mat3_mulv(joint.rotation, local.normal, scene->points[i].normal);
        }
    }
}

/* Each axis is two crossed darts: the tip, then the two ends of each base. */
static void pose_marker(ts_nvf_scene *scene, ts_nvf_posed *posed) {
    static const ts_nvf_step steps[] = {
        {TS_NVF_LOAD, .count = TS_NVF_MARKER_POINTS}, {TS_NVF_TRIANGLE, .slots = {0, 1, 2}},
        {TS_NVF_TRIANGLE, .slots = {0, 3, 4}},        {TS_NVF_TRIANGLE, .slots = {5, 6, 7}},
        {TS_NVF_TRIANGLE, .slots = {5, 8, 9}},        {TS_NVF_TRIANGLE, .slots = {10, 11, 12}},
        {TS_NVF_TRIANGLE, .slots = {10, 13, 14}},
    };
    for (int i = 0; i < TS_NVF_MARKER_POINTS; i++) {
        const int axis = i / 5, corner = i % 5;
        ts_nvf_point *point = &scene->points[i];
        *point = (ts_nvf_point){.color[3] = 255};
        point->color[axis] = 255;
        point->position[(axis + (corner + 1) / 2) % 3] = (float)(corner == 0  ? MARKER_LENGTH
                                                                 : corner & 1 ? MARKER_RADIUS
                                                                              : -MARKER_RADIUS);
    }
    posed->steps = steps;
    posed->step_count = TS_COUNT(steps);
    posed->point_count = TS_NVF_MARKER_POINTS;
}

bool ts_nvf_pose(ts_nvf_scene *scene, const ts_nvf_instance *instance, ts_nvf_posed *posed) {
    const ts_nvf *file = &scene->file;
    posed->transform = instance->transform;
    if (instance->node->kind == TS_NVF_MRKR) {
        pose_marker(scene, posed);
        return true;
    }
    const ts_nvf_node *geometry = ts_nvf_follow(file, instance->node->uses, TS_NVF_SHAPE_GEOMETRY);
    const ts_nvf_node *holder = !geometry || geometry->kind == TS_NVF_GEOM
                                    ? geometry
                                    : ts_nvf_follow(file, geometry->uses, 0);
    if (!holder || holder->mesh.triangles == 0 ||
        !ts_nvf_spend(scene, (uint64_t)holder->mesh.vertices.count * TS_NVF_VERTEX_COST)) {
        return false;
    }
    const ts_nvf_mesh *mesh = &holder->mesh;
    for (uint32_t i = 0; i < mesh->vertices.count; i++) {
        scene->points[i] = plain_point(&file->vertices.items[mesh->vertices.first + i]);
    }
    for (int track = 0; geometry->kind == TS_NVF_AGEO && track < TS_NVF_TRACKS; track++) {
        interpolate_track(scene, mesh, track, *ts_nvf_field(file, geometry, 0));
    }
    for (uint32_t i = 0; i < mesh->groups.count; i++) {
        const ts_nvf_group *group = &file->groups.items[mesh->groups.first + i];
        const uint64_t vectors = (uint64_t)group->data.count + group->coords + group->normals + 1;
        if (!ts_nvf_spend(scene, vectors * TS_NVF_VERTEX_COST)) {
            return false;
        }
        envelop(scene, geometry, mesh, group);
    }
    if (geometry->kind == TS_NVF_ENVG) {
        posed->transform = TS_NVF_IDENTITY;
    }
    posed->steps = file->steps.items + mesh->steps.first;
    posed->step_count = mesh->steps.count;
    posed->point_count = mesh->vertices.count;
    return true;
}

void ts_nvf_measure(ts_nvf_scene *scene, ts_nvf_bounds *bounds) {
    for (size_t i = 0; i < scene->shapes.count; i++) {
        ts_nvf_posed posed;
        const uint32_t count =
            ts_nvf_pose(scene, &scene->shapes.items[i], &posed) ? posed.point_count : 0;
        for (uint32_t n = 0; n < count; n++) {
            vec3 world;
            ts_nvf_to_world(&posed.transform, scene->points[n].position, world);
            if (isfinite(glm_vec3_norm2(world))) {
                glm_vec3_minv(bounds->least, world, bounds->least);
                glm_vec3_maxv(bounds->greatest, world, bounds->greatest);
                bounds->radius = TS_MAX(bounds->radius, glm_vec3_distance(world, bounds->centre));
            }
        }
    }
}
