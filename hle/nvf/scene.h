/* Plays an NVF scene as the SDK's runtime does. Each frame is evaluated first: a walk of the
 * hierarchy that runs animations and references, and collects cameras and placed shapes. It is then
 * drawn on an RDP. Vectors are rows, and space is right-handed. */
#ifndef TS_HLE_NVF_SCENE_H
#define TS_HLE_NVF_SCENE_H

#include <float.h>

#include "formats/nvf.h"
#include "gpu/gpu.h"
#include "hle/linear.h"

/* What a node hands down. A point v is at (v * scale, by component) * scaled + position. */
typedef struct ts_nvf_transform {
    mat3 rotation, scaled;
    vec3 position, scale;
} ts_nvf_transform;

/* It looks down its -Z axis. */
typedef struct ts_nvf_camera {
    mat3 rotation;
    vec3 position;
    float fov, aspect, near, far; /* the field of view is vertical, in degrees */
} ts_nvf_camera;

/* A node as one path through the hierarchy reaches it. */
typedef struct ts_nvf_instance {
    const ts_nvf_node *node;
    const ts_nvf_node *owner; /* the nearest ancestor that has a name, else the parent; or NULL */
    ts_nvf_transform transform;
    uint32_t order[7]; /* of a shape: what it is sorted by for drawing */
} ts_nvf_instance;

/* A vertex as the RSP would load it. */
typedef struct ts_nvf_point {
    vec3 position;
    vec3 normal; /* of length 127 */
    vec2 st;
    uint8_t color[4];
} ts_nvf_point;

/* A box, and a sphere about a `centre` that the caller chooses. */
typedef struct ts_nvf_bounds {
    vec3 least, greatest, centre;
    float radius;
} ts_nvf_bounds;

#define TS_NVF_NO_BOUNDS                                   \
    ((ts_nvf_bounds){.least = {FLT_MAX, FLT_MAX, FLT_MAX}, \
                     .greatest = {-FLT_MAX, -FLT_MAX, -FLT_MAX}})

typedef struct ts_nvf_scene {
    ts_context *context;
    ts_nvf file;

    /* What the last evaluation found. */
    TS_ARRAY(ts_nvf_instance) shapes;  /* and markers, in drawing order */
    TS_ARRAY(ts_nvf_instance) waiting; /* nodes whose references never came */
    ts_nvf_camera cameras[TS_NVF_GROUPS];
    uint32_t camera_groups; /* a bit for each group that has its camera */
    const ts_nvf_node *fog, *background;
    const ts_nvf_node *empty_switch, *last_switch, *absent_module; /* why shapes may be missing */

    struct ts_nvf_status {
        uint32_t pending; /* references yet to arrive in this frame */
        bool delivered;
        bool pinned; /* by the user, so that neither the clock nor a reference changes it */
    } * status;
    uint64_t work; /* of this frame, in about a pixel's cost */
    ts_nvf_point *points;
    vec3 *sums; /* room for the positions and normals of any combine group */
} ts_nvf_scene;

/* Makes a scene ready once its `context` and its linked `file` are in place. */
bool ts_nvf_scene_start(ts_nvf_scene *scene, ts_error *error);
void ts_nvf_scene_free(ts_nvf_scene *scene);

/* Applies NAME=VALUE[,VALUE...] to each switch and value node with that name or index. */
bool ts_nvf_scene_set(ts_nvf_scene *scene, const char *setting, ts_error *error);
/* `camera` stands in for the scene's own cameras, unless it is NULL. */
void ts_nvf_evaluate(ts_nvf_scene *scene, float time, const ts_nvf_camera *camera);
/* Widens the bounds to hold the evaluated shapes. */
void ts_nvf_measure(ts_nvf_scene *scene, ts_nvf_bounds *bounds);
/* `backdrop` is the colour behind a scene that has none of its own. */
void ts_nvf_draw(ts_nvf_scene *scene, ts_gpu *rdp, uint32_t backdrop);

#endif
