/* Evaluates an NVF scene. A node waits, with all below it, until each reference to it has been
 * delivered in this frame; a source delivers as soon as it has been evaluated. */
#include "formats/text.h"
#include "hle/nvf/internal.h"

/* The SDK viewer's, for groups that have none. */
static const ts_nvf_camera default_camera = {
    GLM_MAT3_IDENTITY_INIT, {0, 0, 1000}, 45, 4.0F / 3, 10, 10000};

static uint32_t index_of(const ts_nvf_scene *scene, const ts_nvf_node *node) {
    return node ? (uint32_t)(node - scene->file.nodes.items) : TS_NVF_NULL;
}

bool ts_nvf_scene_start(ts_nvf_scene *scene, ts_error *error) {
    const ts_nvf *file = &scene->file;
    size_t sums = 1;
    for (size_t i = 0; i < file->groups.count; i++) {
        sums = TS_MAX(sums, (size_t)file->groups.items[i].coords + file->groups.items[i].normals);
    }
    scene->status = calloc(file->nodes.count + 1, sizeof *scene->status);
    scene->points = calloc(file->vertices.count + TS_NVF_MARKER_POINTS, sizeof *scene->points);
    scene->sums = calloc(sums, sizeof *scene->sums);
    return (scene->status && scene->points && scene->sums) || ts_fail_memory(error);
}

void ts_nvf_scene_free(ts_nvf_scene *scene) {
    ts_nvf_free(&scene->file);
    free(scene->shapes.items);
    free(scene->waiting.items);
    free(scene->status);
    free(scene->points);
    free(scene->sums);
    *scene = (ts_nvf_scene){0};
}

static bool set_values(ts_nvf_scene *scene, const ts_nvf_node *node, const char *text) {
    for (uint32_t i = 0; i < node->values.count; i++) {
        char *end;
        const float value = strtof(text, &end);
        if (end == text || !isfinite(value) || (*end != ',' && *end != 0)) {
            return false;
        }
        ts_nvf_field(&scene->file, node, 0)[i] = value;
        if (*end == 0) {
            scene->status[index_of(scene, node)].pinned = true;
            return true;
        }
        text = end + 1;
    }
    return false;
}

bool ts_nvf_scene_set(ts_nvf_scene *scene, const char *setting, ts_error *error) {
    const char *equals = strrchr(setting, '=');
    char *text = equals ? strndup(setting, (size_t)(equals - setting)) : NULL;
    if (!text) {
        return ts_fail(error, "--set takes NAME=VALUE, not '%s'", setting);
    }
    const char *name = ts_text_trim(text);
    uint32_t index;
    const bool by_index = ts_text_number(name, 10, &index);
    bool found = false, ok = true;
    for (size_t i = 0; ok && i < scene->file.nodes.count; i++) {
        const ts_nvf_node *node = &scene->file.nodes.items[i];
        if ((node->kind == TS_NVF_SWCH || node->kind == TS_NVF_FLOT) &&
            (by_index ? i == index : strcmp(node->name + strspn(node->name, " "), name) == 0)) {
            found = true;
            ok = set_values(scene, node, equals + 1) ||
                 ts_fail(error, "--set %s: that node takes at most %u numbers", setting,
                         node->values.count);
        }
    }
    ok = ok && (found ||
                ts_fail(error, "no switch or value node is named '%s'; `info` lists them", name));
    free(text);
    return ok;
}

static void deliver(ts_nvf_scene *scene, const ts_nvf_node *source) {
    const ts_nvf *file = &scene->file;
    struct ts_nvf_status *status = &scene->status[index_of(scene, source)];
    if (status->delivered) {
        return;
    }
    status->delivered = true;
    for (uint32_t at = source->first_reference; at != TS_NVF_NULL;) {
        const ts_nvf_reference *reference = &file->references.items[at];
        struct ts_nvf_status *target = &scene->status[reference->target.node];
        const bool copies = !target->pinned && ts_nvf_spend(scene, reference->size);
        for (uint32_t i = 0; copies && i < reference->size; i++) {
            const float value = file->values.items[reference->source.value + i];
            file->values.items[reference->target.value + i] =
                reference->rounds ? truncf(value + 0.5F) : value;
        }
        target->pending--;
        at = reference->next;
    }
}

static void set_camera(ts_nvf_scene *scene, uint32_t groups, const ts_nvf_camera *camera) {
    for (int group = 0; group < TS_NVF_GROUPS; group++) {
        if (groups >> group & 1) {
            scene->cameras[group] = *camera;
        }
    }
    scene->camera_groups |= groups;
}

/* The runtime draws group by group, and within one it batches shapes to save texture loads. */
static void add_shape(ts_nvf_scene *scene, const ts_nvf_instance *instance) {
    const ts_nvf *file = &scene->file;
    const ts_nvf_node *texture = ts_nvf_follow(file, instance->node->uses, TS_NVF_SHAPE_TEXTURE);
    const ts_nvf_node *material = ts_nvf_follow(file, instance->node->uses, TS_NVF_SHAPE_MATERIAL);
    const ts_nvf_range parts = texture ? texture->uses : (ts_nvf_range){0};
    /* Adding one puts shapes that lack a part first. */
    const uint32_t order[] = {
        instance->node->group,
        index_of(scene, ts_nvf_follow(file, parts, TS_NVF_TEXTURE_IMAGE)) + 1,
        index_of(scene, ts_nvf_follow(file, parts, TS_NVF_TEXTURE_PALETTE)) + 1,
        index_of(scene, texture) + 1,
        index_of(scene, material ? ts_nvf_follow(file, material->uses, 0) : NULL) + 1,
        index_of(scene, material) + 1,
        (uint32_t)scene->shapes.count,
    };
    ts_nvf_instance *shape = TS_ARRAY_PUSH(&scene->shapes);
    if (shape) {
        *shape = *instance;
        memcpy(shape->order, order, sizeof shape->order);
    }
}

static int compare_shapes(const void *left, const void *right) {
    const ts_nvf_instance *a = left, *b = right;
    for (size_t i = 0; i < TS_COUNT(a->order); i++) {
        if (a->order[i] != b->order[i]) {
            return a->order[i] < b->order[i] ? -1 : 1;
        }
    }
    return 0;
}

static ts_nvf_range choose(ts_nvf_range list, uint32_t choice) {
    return choice < list.count ? (ts_nvf_range){list.first + choice, 1} : (ts_nvf_range){0};
}

static uint32_t choose_level(ts_nvf_scene *scene, ts_nvf_instance *instance) {
    ts_nvf_camera *camera = &scene->cameras[instance->node->group];
    vec3 to_camera;
    glm_vec3_sub(camera->position, instance->transform.position, to_camera);
    const float depth = glm_vec3_dot(to_camera, camera->rotation[2]);
    const float *ranges = ts_nvf_field(&scene->file, instance->node, 0);
    uint32_t level = 0;
    while (level < instance->node->fields[0].count && !(depth < ranges[level])) {
        level++;
    }
    return level;
}

typedef struct walk {
    ts_nvf_scene *scene;
    bool own_cameras;
} walk;

/* Does what a node does, and returns which of its first list of children follow. */
static ts_nvf_range evaluate_node(const walk *self, ts_nvf_instance *instance) {
    ts_nvf_scene *scene = self->scene;
    const ts_nvf_node *node = instance->node;
    const float *values = ts_nvf_field(&scene->file, node, 0);
    ts_nvf_range children = node->children[0];
    switch (node->kind) {
    case TS_NVF_SWCH:
        children = choose(children, (uint32_t)ts_float_to_int(*values));
        *(children.count ? &scene->last_switch : &scene->empty_switch) = node;
        break;
    case TS_NVF_LODD:
        children = choose(children, choose_level(scene, instance));
        break;
    case TS_NVF_MDUL:
        scene->absent_module = node->word < scene->file.modules.count ? scene->absent_module : node;
        break;
    case TS_NVF_ANMF:
        ts_nvf_animate(&scene->file, node);
        break;
    case TS_NVF_PCAM:
        if (self->own_cameras) {
            ts_nvf_camera camera = {.fov = values[0], values[1], values[2], values[3]};
            glm_mat3_copy(instance->transform.rotation, camera.rotation);
            glm_vec3_copy(instance->transform.position, camera.position);
            set_camera(scene, node->word, &camera);
        }
        break;
    case TS_NVF_DFOG:
        scene->fog = node;
        break;
    case TS_NVF_BGCL:
        scene->background = node;
        break;
    case TS_NVF_SHAP:
    case TS_NVF_MRKR:
        add_shape(scene, instance);
        break;
    default:
        ts_nvf_apply(&scene->file, node, &instance->transform);
    }
    return children;
}

static bool is_ready(const ts_nvf_scene *scene, const ts_nvf_node *node) {
    return scene->status[index_of(scene, node)].pending == 0 &&
           (node->kind != TS_NVF_LODD || (scene->camera_groups >> node->group & 1));
}

static void visit(const walk *self, ts_nvf_instance instance);

static void visit_list(const walk *self, ts_nvf_range list, const ts_nvf_node *owner,
                       const ts_nvf_transform *transform) {
    for (uint32_t i = 0; i < list.count && ts_nvf_spend(self->scene, TS_NVF_NODE_COST); i++) {
        const ts_nvf_node *node = ts_nvf_follow(&self->scene->file, list, i);
        if (node) {
            visit(self, (ts_nvf_instance){node, owner, .transform = *transform});
        }
    }
}

static void visit(const walk *self, ts_nvf_instance instance) {
    ts_nvf_scene *scene = self->scene;
    const ts_nvf_node *node = instance.node;
    if (!is_ready(scene, node)) {
        ts_nvf_instance *waiting = TS_ARRAY_PUSH(&scene->waiting);
        if (waiting) {
            *waiting = instance;
        }
        return;
    }
    const bool inherits = !node->name[0] && instance.owner && instance.owner->name[0];
    const ts_nvf_node *owner = inherits ? instance.owner : node;
    if (node->kind >= TS_NVF_SK22 && node->kind <= TS_NVF_SKU2) {
        ts_nvf_transform joints[3];
        ts_nvf_solve(&scene->file, node, &instance.transform, joints);
        deliver(scene, node);
        for (int i = 0; i < 3; i++) {
            visit_list(self, node->children[i], owner, &joints[i]);
        }
    } else {
        const ts_nvf_range children = evaluate_node(self, &instance);
        deliver(scene, node);
        visit_list(self, children, owner, &instance.transform);
    }
}

/* Goes over the waiting nodes until none of them can go on. */
static void resume(const walk *self) {
    ts_nvf_scene *scene = self->scene;
    for (bool moved = true; moved && ts_nvf_spend(scene, scene->waiting.count);) {
        moved = false;
        size_t kept = 0;
        for (size_t i = 0; i < scene->waiting.count; i++) {
            const ts_nvf_instance instance = scene->waiting.items[i];
            if (is_ready(scene, instance.node)) {
                visit(self, instance);
                moved = true;
            } else {
                scene->waiting.items[kept++] = instance;
            }
        }
        scene->waiting.count = kept;
    }
}

static void begin_frame(ts_nvf_scene *scene, float time) {
    scene->shapes.count = scene->waiting.count = 0;
    scene->camera_groups = 0;
    scene->fog = scene->background = NULL;
    scene->empty_switch = scene->last_switch = scene->absent_module = NULL;
    scene->work = 0;
    for (size_t i = 0; i < scene->file.nodes.count; i++) {
        const ts_nvf_node *node = &scene->file.nodes.items[i];
        struct ts_nvf_status *status = &scene->status[i];
        status->pending = node->incoming;
        status->delivered = false;
        if (node->kind == TS_NVF_FLOT && node->values.count > 0 && !status->pinned &&
            strcmp(node->name, " time") == 0) {
            *ts_nvf_field(&scene->file, node, 0) = time;
        }
    }
}

void ts_nvf_evaluate(ts_nvf_scene *scene, float time, const ts_nvf_camera *camera) {
    const walk self = {scene, .own_cameras = !camera};
    begin_frame(scene, time);
    if (camera) {
        set_camera(scene, UINT32_MAX, camera);
    }
    /* Materials, lights and the like are in no hierarchy, yet may be the source of a reference. */
    for (size_t i = 0; i < scene->file.nodes.count; i++) {
        const ts_nvf_node *node = &scene->file.nodes.items[i];
        if (node->first_reference != TS_NVF_NULL && ts_nvf_role_of(node->kind) != TS_NVF_ANY) {
            visit(&self, (ts_nvf_instance){node, .transform = TS_NVF_IDENTITY});
        }
    }
    visit_list(&self, scene->file.modules.items->roots, NULL, &TS_NVF_IDENTITY);
    resume(&self);
    const uint32_t found = scene->camera_groups;
    set_camera(scene, ~found, &default_camera);
    resume(&self);
    scene->camera_groups = found;
    if (scene->shapes.count > 1) {
        qsort(scene->shapes.items, scene->shapes.count, sizeof(ts_nvf_instance), compare_shapes);
    }
}
